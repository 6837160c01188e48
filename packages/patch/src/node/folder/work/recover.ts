// Deals with what a killed update has left, before another one starts.
import type { Job } from "@fossildelta/runtime/jobs/job";
import { type RawPath, statsAt } from "@fossildelta/runtime/node/system-calls";
import { WORK_FOLDER } from "../../../listing/entry";
import { inside } from "../tree";
import {
  headAt,
  isAdopted,
  type Journal,
  otherSide,
  readJournal,
  rejectJournal,
  type Side,
  writeJournal,
} from "./journal";
import { FINISHED, JOURNAL, LEGACY_ADDING, LEGACY_REMOVING } from "./layout";
import { legacyRemainder, legacyTargetReached, type Remainder } from "./legacy-journal";
import { Mover } from "./mover";
import { isMixed, survey } from "./survey";
import type { WorkFolder } from "./work-folder";

/** What the new run is about to do. That decides which of the two versions is of use to it. */
export interface Intent {
  /** The hashes of the versions that its patches lead through, from the first source to the last target. */
  versions: readonly string[];
  /**
   * Whether the folder as it is now can be shown to be the first or the last of them. With `isFirstExact`, the first
   * does not count if the folder has further files.
   */
  fits(isFirstExact?: boolean): Job<boolean>;
}

/** For a run whose patch cannot even be opened. */
export const NO_INTENT: Intent = {
  versions: [],
  *fits() {
    yield;
    return false;
  },
};

interface Recovery {
  /** The hash of the version that an earlier update has led to. */
  reached?: string;
  /** A path that has been changed since, and that keeps an update which the new run relies on from being finished. */
  changed?: string;
  /** The paths that an abandoned update has added, and that nobody has touched since. */
  leftovers?: readonly string[];
}

/** Forgets an earlier update, for a folder that has moved on. */
export function dropJournal(work: WorkFolder): void {
  for (const name of [LEGACY_REMOVING, LEGACY_ADDING, JOURNAL]) work.remove(name);
}

function usefulSide({ source, target, steps }: Journal, { versions }: Intent): Side {
  const isDone = steps.every(({ at }) => at === "fresh");
  // Going back and starting anew is slower than finishing, but it lets the new run make all its checks first.
  if (versions[0] === source) return isDone && versions.includes(target) ? "fresh" : "old";
  return versions.includes(target) || isDone ? "fresh" : "old";
}

function bringTo(
  side: Side,
  root: RawPath,
  work: WorkFolder,
  journal: Journal,
  canTurn: boolean,
  { versions }: Intent,
): Recovery {
  const error = new Mover(root, work, journal, true).settle(side, canTurn);
  // After an error the folder is the other version, and patches that need this one must not be applied to that.
  const needsOld = versions[0] === journal.source && !versions.includes(journal.target);
  if (error && (side === "fresh" || needsOld)) throw error;
  return side === "fresh" || error ? { reached: journal.target } : {};
}

/**
 * What becomes of the journal depends on what has happened at its paths since the kill:
 *
 * - Nothing: it is carried out, forwards or backwards.
 * - Files have been deleted, as an error advises: the same, but only for a run that goes on with one of its versions.
 * - Anything has been written: nothing is moved, since that may be a whole new install. The journal stays for as long
 *   as deleting what was written could still let it be finished.
 *
 * An installer that skips equal files may write none of these paths. So nothing is moved either if the folder can be
 * shown to be what the new run needs.
 */
function* recoverJournal(root: RawPath, work: WorkFolder, journal: Journal, intent: Intent): Job<Recovery> {
  const { since, changed, leftovers, hasTrace, canReach } = yield* survey(root, work.location, journal);
  const { versions } = intent;
  // A run that has only added paths leaves all of its source in place, and is still to be undone.
  const canUndo = since === "nothing" && canReach.old && versions[0] === journal.source;
  if (isMixed(journal) && (yield* intent.fits(canUndo))) {
    dropJournal(work);
    return { leftovers };
  }
  const isRelated = versions[0] === journal.source || versions.includes(journal.target);
  const wanted = usefulSide(journal, intent);
  const side = [wanted, otherSide(wanted)].find((each) => canReach[each]);
  if (side && (since === "nothing" || (since === "deleted" && isRelated && hasTrace)))
    return bringTo(side, root, work, journal, canReach[otherSide(side)] || isAdopted(journal), intent);
  const isOfUse = hasTrace && journal.steps.some(({ at }) => at !== "fresh");
  if (!isOfUse) dropJournal(work);
  return { leftovers, changed: isOfUse && isRelated ? changed : undefined };
}

/** That journal cannot go back and holds no times, so it is turned into one that only goes forwards. */
function* recoverLegacy(
  root: RawPath,
  work: WorkFolder,
  remainder: Remainder,
  intent: Intent,
): Job<Recovery> {
  const { target, steps, changed, hasBegun, hasNewerFile } = remainder;
  const isRelated = intent.versions.includes(target);
  if (!steps) return isRelated ? { changed } : {};
  if ((!hasBegun && intent.versions[0] !== target) || (yield* intent.fits())) {
    dropJournal(work);
    return {};
  }
  if (hasNewerFile && !isRelated) return {};
  const { name, probed } = work.startRun();
  const journal = { source: null, target, run: name, probed, steps };
  writeJournal(work.location, journal, work.access);
  for (const legacy of [LEGACY_REMOVING, LEGACY_ADDING]) work.remove(legacy);
  return bringTo("fresh", root, work, journal, true, intent);
}

/**
 * Brings a folder that a killed update has left between two versions to one of them. If the folder has been edited or
 * installed anew since, nothing in it is changed.
 */
export function* recover(root: RawPath, work: WorkFolder, intent: Intent): Job<Recovery> {
  const remainder = yield* legacyRemainder(root, work.location);
  if (remainder) return yield* recoverLegacy(root, work, remainder, intent);
  const journal = readJournal(work.location);
  if (journal) return yield* recoverJournal(root, work, journal, intent);
  if (work.has(JOURNAL)) {
    if (!(yield* intent.fits())) rejectJournal(inside(work.location, JOURNAL));
    dropJournal(work);
  }
  return { reached: headAt(inside(work.location, FINISHED))?.target ?? legacyTargetReached(work.location) };
}

/** Whether a folder is between two versions, just as an update has left it. */
export function* isHalfUpdated(root: RawPath): Job<boolean> {
  const work = inside(root, WORK_FOLDER);
  if (!statsAt(work)?.isDirectory()) return false;
  const remainder = yield* legacyRemainder(root, work);
  if (remainder) return remainder.hasBegun && (remainder.steps?.length ?? 0) > 0;
  const journal = readJournal(work);
  return (
    journal !== undefined && (yield* survey(root, work, journal)).since === "nothing" && isMixed(journal)
  );
}
