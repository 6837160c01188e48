// Deals with what a killed update has left, before another one starts.
import type { Job } from "@fossildelta/runtime/jobs/job";
import { type RawPath, statsAt } from "@fossildelta/runtime/node/system-calls";
import { WORK_FOLDER } from "../../../listing/entry";
import { inside } from "../tree";
import {
  headAt,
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
  /** Whether the folder as it is now can be shown to be the first or the last of them. */
  fits(): Job<boolean>;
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
  /** A path that has been edited since, and that keeps an update which the new run relies on from being finished. */
  edited?: string;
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

function settle(root: RawPath, work: WorkFolder, journal: Journal, side: Side, canTurn: boolean): Recovery {
  const error = new Mover(root, work, journal, true).settle(side, canTurn);
  if (error && side === "fresh") throw error;
  return side === "fresh" || error ? { reached: journal.target } : {};
}

function* recoverJournal(root: RawPath, work: WorkFolder, journal: Journal, intent: Intent): Job<Recovery> {
  const found = yield* survey(root, work.location, journal);
  const { versions } = intent;
  const startsAtAnEnd = [journal.source, journal.target].includes(versions[0]);
  const isRelated = startsAtAnEnd || versions.includes(journal.target);
  const wanted = usefulSide(journal, intent);
  const side = [wanted, otherSide(wanted)].find((each) => found.canReach[each]);
  // An installer that skips equal files leaves no trace at the journal's paths.
  const hasMovedOn = !startsAtAnEnd && isMixed(journal) && (yield* intent.fits());
  // Someone who goes on with the same versions may have deleted or restored a file, as an error has told them to.
  const isMended = isRelated && !found.edited && found.hasUntouchedFile;
  if (side && !hasMovedOn && (found.isIntact || isMended))
    return settle(root, work, journal, side, found.canReach[otherSide(side)] || journal.source === null);
  // The journal is kept while the user can still mend the folder and finish the update.
  const canBeMended = !hasMovedOn && found.hasWorkLeft && (found.hasUntouchedFile || found.hasOwnWork);
  if (!canBeMended) dropJournal(work);
  return canBeMended && isRelated ? { edited: found.edited } : {};
}

function* recoverLegacy(
  root: RawPath,
  work: WorkFolder,
  remainder: Remainder,
  intent: Intent,
): Job<Recovery> {
  const { target, steps, edited, hasBegun, hasNewerFile } = remainder;
  const isRelated = intent.versions.includes(target);
  if (!steps) return isRelated ? { edited } : {};
  if (intent.versions[0] !== target && (!hasBegun || (yield* intent.fits()))) {
    dropJournal(work);
    return {};
  }
  if (hasNewerFile && !isRelated) return {};
  const { name, probed } = work.startRun();
  const journal = { source: null, target, run: name, probed, steps };
  writeJournal(work.location, journal, work.access);
  for (const legacy of [LEGACY_REMOVING, LEGACY_ADDING]) work.remove(legacy);
  return settle(root, work, journal, "fresh", true);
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
  return journal !== undefined && (yield* survey(root, work, journal)).isIntact && isMixed(journal);
}
