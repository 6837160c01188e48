// Checks that a folder is exactly the source of a chain, and that the chain gives its target. Nothing in it is written.
import { tmpdir } from "node:os";
import { sep } from "node:path";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { temporaryName } from "@fossildelta/runtime/node/paths";
import { IS_WINDOWS, type RawPath, toRaw } from "@fossildelta/runtime/node/system-calls";
import { judge } from "./exactness";
import { rejectSource } from "./fit";
import type { FolderJob, Outcome } from "./folder-job";
import { Rehearsal } from "./rehearsal";
import { type FolderChain, rehearseChain } from "./rehearse-chain";

function* check({ root, demands }: FolderJob, chain: FolderChain, work: RawPath | undefined): Job<Outcome> {
  const strict = { ...demands, mustBeExact: true, isCheck: true };
  const rehearsal = new Rehearsal(root, work);
  yield* rehearseChain(rehearsal, chain, strict);
  const { otherBit, isComplete } = rehearsal;
  if (otherBit !== undefined && !isComplete && !IS_WINDOWS)
    rejectSource(otherBit, "has lost or gained its executable bit");
  // The listed paths have been found to be the source's, and the others are the same in the source and the target.
  const { isExact } = yield* judge(rehearsal, chain.last.target, strict);
  return { isExact, warnings: [] };
}

export function checkFolder(job: FolderJob, chain: FolderChain): Promise<Outcome> {
  if (chain.links.length === 1) return job.run(check(job, chain, undefined));
  const location = toRaw(tmpdir() + sep + temporaryName());
  return job.within(location, tmpdir(), (work) => job.run(check(job, chain, work.startRun().location)));
}
