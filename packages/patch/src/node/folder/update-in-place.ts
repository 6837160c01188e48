import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { codeOf } from "@fossildelta/runtime/node/paths";
import { succeeds } from "@fossildelta/runtime/node/system-calls";
import { FOLDER, parentOf, quoted } from "../../listing/entry";
import { Disk } from "./disk";
import { judge } from "./exactness";
import { inWords } from "./extra-paths";
import { type FolderJob, inexactWarnings, type Outcome } from "./folder-job";
import { Rehearsal } from "./rehearsal";
import { type FolderChain, rehearseChain } from "./rehearse-chain";
import { carryOut, checkUndisturbed, prepareSteps } from "./work/carry-out";
import { intentOf } from "./work/intent";
import type { Step } from "./work/journal";
import { recover } from "./work/recover";
import type { WorkFolder } from "./work/work-folder";

/** The outermost of the removed folders that are still there. */
function keptFolders(seen: Disk, steps: readonly Step[]): string[] {
  const disk = new Disk(seen.root, seen.twins);
  const kept = new Set<string>();
  // The update is made by now, so nothing may fail it.
  for (const { path, old, fresh } of steps)
    if (old?.kind === FOLDER && !fresh) succeeds(() => disk.hasFolder(path) && kept.add(path));
  return [...kept].filter((path) => !kept.has(parentOf(path)));
}

export function* updateInPlace(
  job: FolderJob,
  chain: FolderChain,
  work: WorkFolder,
  name: string,
): Job<Outcome> {
  const { root, demands } = job;
  const { reached, changed, leftovers } = yield* recover(root, work, intentOf(root, chain));
  // What earlier runs have left may take room that this one needs.
  work.sweep();
  const run = work.startRun();
  const rehearsal = new Rehearsal(root, run.location);
  try {
    yield* rehearseChain(rehearsal, chain, demands, { wasCutOff: work.wasCutOff, reached, leftovers });
  } catch (error) {
    if (changed === undefined || codeOf(error) !== "WRONG_SOURCE") throw error;
    const [fault, advice] = rehearsal.disk.at(changed)
      ? ["changed", "Move it elsewhere"]
      : ["removed", "Make it again"];
    throw new DeltaError(
      "WRONG_SOURCE",
      `An earlier update was cut off, and ${quoted(changed)} has been ${fault} since. ${advice} and run that update again, or install the folder anew.`,
    );
  }
  const { isExact, doubt } = yield* judge(rehearsal, chain.last.target, demands);
  const steps = yield* prepareSteps(rehearsal, work, run);
  checkUndisturbed(rehearsal);
  const [source, target] = [rehearsal.source, chain.last.target.sha256];
  const mayKeepFolders = !demands.mustBeExact || demands.allowExtraFiles;
  carryOut(root, work, { source, target, run: run.name, probed: run.probed, steps }, mayKeepFolders);
  const warnings = inexactWarnings(name, doubt);
  const kept = keptFolders(rehearsal.disk, steps);
  if (kept.length > 0)
    warnings.push(
      `The patch removes ${inWords(kept)}, which stays because it holds other files or is in use.`,
    );
  return { isExact: isExact && kept.length === 0, warnings };
}
