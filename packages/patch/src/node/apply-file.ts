import { type Input, MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import { divert, type Job, type Progress } from "@fossildelta/runtime/jobs/job";
import { runJob } from "@fossildelta/runtime/jobs/run-job";
import { checkExpectation, checkFound, expecting } from "@fossildelta/runtime/node/expectation";
import { type FileOptions, type FileOutput, runFileJob } from "@fossildelta/runtime/node/file-job";
import { type FileInput, JobInput } from "@fossildelta/runtime/node/job-input";
import { Spool } from "@fossildelta/runtime/node/spool";
import { targetLimit } from "@fossildelta/runtime/target-limit";
import type { ApplyPatchOptions } from "../apply/apply-patch";
import { checkSource, readFileHeader, sealed } from "../apply/checks";
import { decodeWindows } from "../apply/decode-windows";
import { hashInput } from "../hashing/hash-input";
import { type Link, readChain } from "./chain";
import { startHash } from "./sha256";

/** Options of `applyPatchFile`. */
export interface ApplyPatchFileOptions extends ApplyPatchOptions, FileOptions {
  /** The target's hash, as `sha256:`, `sha3-256:` or `sha1:` and hex digits. Another is a `CHECKSUM_MISMATCH`. */
  expect?: string;
}

/** Each result but the last waits in a spool. */
function* applyChain(source: Input, links: readonly Link[], progress: Progress): Job {
  const spools: Spool[] = [];
  progress.total = links.reduce((sum, { target }) => sum + target.size, 0);
  try {
    let input = source;
    for (const link of links) {
      const job = link.named(
        sealed(decodeWindows(link.reader, input, link.target.size), link.reader, link.target, startHash()),
      );
      if (link === links.at(-1)) return yield* job;
      const spool = new Spool();
      spools.push(spool);
      yield* divert(job, (piece) => spool.add(piece));
      input = spool.finish();
      if (spools.length > 1) spools.shift()?.close();
    }
  } finally {
    for (const spool of spools) spool.close();
  }
}

/**
 * Writes the target of a patch, or of a chain of patches, in bounded memory. It replaces a file, which may be the
 * source, only once it is complete and checked.
 * @throws DeltaError as `applyPatch` does; Node's system errors; an error with the code `INPUT_CHANGED`.
 * @example await applyPatchFile("app", "update.patch", "app", { expect: release.hash });
 */
export async function applyPatchFile(
  source: FileInput,
  patch: FileInput | readonly FileInput[],
  target: FileOutput,
  options: ApplyPatchFileOptions = {},
): Promise<void> {
  const sourceInput = new JobInput(source, "source");
  const patches = (Array.isArray(patch) ? patch : [patch]).map((value) => new JobInput(value, "patch"));
  await runFileJob([sourceInput, ...patches], target, options, async () => {
    const limit = targetLimit(options, MAX_SIZE);
    const { expect, signal } = options;
    checkExpectation(expect);
    if (patches.length === 0) throw new RangeError("patch must hold one patch or more, got none");
    const input = await sourceInput.inAnyOrder(signal);
    const opened: Job[] = [];
    for (const each of patches) opened.push(await each.inOrder(signal));
    let links: Link[] = [];
    const isSha256 = /^sha256:/i.test(expect ?? "");

    function* check(): Job {
      links = yield* readChain(opened, (reader) => readFileHeader(reader, limit));
      const ends = { source: links[0].source, target: links[links.length - 1].target };
      if (expect && isSha256) checkFound(expect, `sha256:${ends.target.sha256}`);
      checkSource(ends, yield* hashInput(input, startHash()));
    }
    const progress = { done: 0, total: 0 };
    await runJob(check(), () => {}, { signal }, progress);
    return async (write) =>
      runJob(
        applyChain(input, links, progress),
        await expecting(isSha256 ? undefined : expect, progress, write),
        options,
        progress,
      );
  });
}
