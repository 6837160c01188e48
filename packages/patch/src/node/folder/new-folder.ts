// Applies patches to a folder, and builds the result under another name.
import { createHash } from "node:crypto";
import { accessSync, constants, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, sep } from "node:path";
import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { Access } from "@fossildelta/runtime/node/access";
import { patiently } from "@fossildelta/runtime/node/busy-files";
import { renamed, systemError } from "@fossildelta/runtime/node/paths";
import { flushFolder } from "@fossildelta/runtime/node/replace-file";
import {
  IS_WINDOWS,
  move,
  namesIn,
  onDisk,
  type RawPath,
  realPath,
  statsAt,
  succeeds,
} from "@fossildelta/runtime/node/system-calls";
import { FOLDER, WORK_FOLDER } from "../../listing/entry";
import { giveFolderAccess, Inheritance, OWNER_MAY_ALL } from "./access";
import { isVersion, judge, listedTree, resultingTree } from "./exactness";
import { type FolderJob, inexactWarnings, type Outcome } from "./folder-job";
import { isMountPoint } from "./mounts";
import { Rehearsal } from "./rehearsal";
import { type FolderChain, rehearseChain } from "./rehearse-chain";
import { stage } from "./staging";
import { fingerprintOf, type Item, inside, sizeOf, sortedPaths, type Tree } from "./tree";
import { carryOut } from "./work/carry-out";
import { headAt, type Step } from "./work/journal";
import { BUILT, FINISHED, JOURNAL, RUN, STAGED } from "./work/layout";
import { NO_INTENT, recover } from "./work/recover";
import type { Run, WorkFolder } from "./work/work-folder";

interface Place {
  destination: RawPath;
  /** What messages call it. */
  name: string;
}

interface Built extends Outcome {
  /** The steps that would fill an empty folder with it. */
  steps: Step[];
  /** Takes the right to write from the folders that are to lack it. That must wait until nothing is moved any more. */
  seal(): void;
}

const emptyFolderHash = (): string => fingerprintOf(new Map()).sha256;

/** Files that are not the patch's come along, as they stay in an update in place, unless they are not to be read. */
function* treeToBuild(rehearsal: Rehearsal, chain: FolderChain, { demands }: FolderJob): Job<Tree> {
  const { mustBeExact, allowExtraFiles } = demands;
  // A result that must be exact and cannot be is refused here, before the work of copying it.
  if (mustBeExact && rehearsal.isComplete) yield* judge(rehearsal, chain.last.target, demands);
  if (rehearsal.isComplete && (mustBeExact || allowExtraFiles)) return listedTree(rehearsal);
  try {
    const tree = yield* resultingTree(rehearsal);
    if (mustBeExact && tree.size !== rehearsal.targetCount)
      yield* judge(rehearsal, chain.last.target, demands, tree);
    return tree;
  } catch (error) {
    if (mustBeExact && !(error instanceof DeltaError)) yield* judge(rehearsal, chain.last.target, demands);
    throw error;
  }
}

/** Builds the whole result in a run's folder. */
function* build(job: FolderJob, chain: FolderChain, run: Run, { destination, name }: Place): Job<Built> {
  const { root, demands } = job;
  const { target } = chain.last;
  const rehearsal = new Rehearsal(root, run.location);
  yield* rehearseChain(rehearsal, chain, demands);
  const tree = yield* treeToBuild(rehearsal, chain, job);
  const inheritance = new Inheritance(rehearsal, statsAt(destination) ? destination : root, run.hasModes);
  const folderAccess = (path: string): Access | undefined => {
    const access = inheritance.ofFolder(path);
    return access && { ...access, mode: access.mode | OWNER_MAY_ALL };
  };
  yield* stage(inside(run.location, STAGED), tree, {
    rehearsal,
    inheritance,
    folderAccess,
    leaving: new Set(),
  });
  const { doubt } = yield* judge(rehearsal, target, demands, tree);
  const surplus = tree.size - rehearsal.targetCount;
  // Extra paths hide whether the others are right. So does a system without the executable bit, if the sizes agree.
  const size = sizeOf(tree.values());
  const mayBeWhole =
    surplus > 0 ? size >= target.size : surplus === 0 && size === target.size && !run.hasModes;
  if (doubt && !mayBeWhole) {
    const message =
      "The new folder would not be whole: a file that the patch does not change is missing or has been changed.";
    throw new DeltaError("WRONG_SOURCE", message);
  }
  const steps = sortedPaths(tree.keys()).map((path): Step => {
    const fresh = tree.get(path) as Item;
    if (fresh.kind === FOLDER) fresh.access = folderAccess(path);
    return { path, old: undefined, fresh, at: "old" };
  });
  const seal = (): void => {
    for (const path of [
      "",
      ...steps.flatMap((step) => (step.fresh?.kind === FOLDER ? step.path : [])),
    ].reverse()) {
      const access = inheritance.ofFolder(path);
      if (access?.mode !== folderAccess(path)?.mode)
        succeeds(() => giveFolderAccess(inside(destination, path), access));
    }
  };
  return { isExact: !doubt && surplus === 0, warnings: inexactWarnings(name, doubt), steps, seal };
}

/** The outcome of an earlier run that was killed after it had put a folder in place, if it was for this target. */
function* earlierOutcome(
  job: FolderJob,
  chain: FolderChain,
  { destination, name }: Place,
  built: string | undefined,
): Job<Outcome> {
  const { target } = chain.last;
  if (yield* isVersion(destination, target)) return { isExact: true, warnings: [] };
  const rehearsal = new Rehearsal(destination, undefined);
  if (
    built !== target.sha256 ||
    !(yield* rehearsal.startAfter(chain.last, yield* chain.listingOf(chain.last)))
  )
    rejectFull(name);
  const { isExact, doubt } = yield* judge(rehearsal, target, job.demands);
  return { isExact, warnings: inexactWarnings(name, doubt) };
}

function rejectFull(name: string): never {
  throw systemError("ENOTEMPTY", "already exists; choose another folder", name);
}

/** The hash that a folder was built for, if a run has moved it into place from this work folder. */
function movedTarget({ location }: WorkFolder): string | undefined {
  const built = inside(location, BUILT);
  const places = ["", ...namesIn(location).filter((name) => RUN.test(name))];
  const isWaiting = places.some((place) => statsAt(inside(inside(location, place), STAGED)));
  return statsAt(built)?.isFile() && !isWaiting
    ? onDisk(built, (path) => readFileSync(path, "latin1"))
    : undefined;
}

/** Builds the folder beside its place and renames it, so that it is either complete or absent. */
function* buildBeside(job: FolderJob, chain: FolderChain, work: WorkFolder, place: Place): Job<Outcome> {
  const { destination, name } = place;
  const existing = statsAt(destination);
  if (existing && !(existing.isDirectory() && namesIn(destination).length === 0)) {
    if (!work.wasCutOff || !existing.isDirectory()) rejectFull(name);
    return yield* earlierOutcome(job, chain, place, movedTarget(work));
  }
  work.sweep();
  const run = work.startRun();
  const outcome = yield* build(job, chain, run, place);
  const staged = inside(run.location, STAGED);
  try {
    onDisk(inside(work.location, BUILT), (path) => writeFileSync(path, chain.last.target.sha256));
    patiently(() => move(staged, destination));
  } catch (error) {
    throw renamed(error, name);
  }
  try {
    flushFolder(dirname(destination));
  } catch (error) {
    if (succeeds(() => move(destination, staged)) && existing) restoreEmpty(destination, existing);
    throw error;
  }
  outcome.seal();
  return outcome;
}

function restoreEmpty(location: RawPath, access: Access): void {
  succeeds(() => {
    onDisk(location, mkdirSync);
    giveFolderAccess(location, access);
  });
}

/** Fills an empty folder that cannot be replaced, by the moves of an update in place. */
function* buildWithin(job: FolderJob, chain: FolderChain, work: WorkFolder, place: Place): Job<Outcome> {
  const { destination, name } = place;
  const [source, target] = [emptyFolderHash(), chain.last.target.sha256];
  const head = headAt(inside(work.location, JOURNAL)) ?? headAt(inside(work.location, FINISHED));
  // Any other journal belongs to an install that has been named by mistake.
  const { reached } =
    head?.source === source
      ? yield* recover(destination, work, { ...NO_INTENT, versions: [source, target] })
      : {};
  if (namesIn(destination).some((other) => other !== WORK_FOLDER)) {
    if (!work.wasCutOff) rejectFull(name);
    return yield* earlierOutcome(job, chain, place, reached);
  }
  work.sweep();
  const run = work.startRun();
  const { steps, ...outcome } = yield* build(job, chain, run, place);
  carryOut(destination, work, { source, target, run: run.name, probed: run.probed, steps }, false);
  outcome.seal();
  return outcome;
}

function mustBeFilled(destination: RawPath): boolean {
  if (!statsAt(destination)?.isDirectory()) return false;
  const names = namesIn(destination);
  if (names.length > 0) return names.includes(WORK_FOLDER);
  const canWriteBeside = succeeds(() =>
    onDisk(dirname(destination), (path) => accessSync(path, constants.W_OK)),
  );
  return IS_WINDOWS || !canWriteBeside || isMountPoint(destination);
}

export function writeNewFolder(job: FolderJob, chain: FolderChain, place: Place): Promise<Outcome> {
  const { destination, name } = place;
  if (destination.startsWith(job.root + sep))
    throw systemError("EINVAL", "the new folder cannot lie inside the old one", name);
  if (succeeds(() => realPath(".")) && destination === realPath("."))
    throw systemError("EINVAL", "the new folder cannot take the place of the current one", name);
  if (mustBeFilled(destination))
    return job.within(inside(destination, WORK_FOLDER), name, (work) =>
      job.run(buildWithin(job, chain, work, place)),
    );
  const mark = createHash("sha256").update(basename(destination)).digest("hex").slice(0, 16);
  const beside = inside(dirname(destination), `.fossildelta-${mark}`);
  return job.within(beside, name, (work) => job.run(buildBeside(job, chain, work, place)));
}
