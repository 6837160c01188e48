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
import { survey } from "./survey";
import type { WorkFolder } from "./work-folder";

/** What the new run is about to do. That decides which of the two versions is of use to it. */
export interface Intent {
  /** The hashes of the versions that its patches lead through, from the first source to the last target. */
  versions: readonly string[];
  /**
   * The last or the first of them, if the folder as it is now can be shown to hold all of it. The folder may have
   * further paths too, and other executable bits.
   */
  shownVersion(): Job<string | undefined>;
  /** Whether each path that the patches change, other than these, is still as it is in the first version. */
  isUnpatchedBeside(paths: ReadonlySet<string>): Job<boolean>;
}

/** For a run whose patch cannot even be opened. */
export const NO_INTENT: Intent = {
  versions: [],
  *shownVersion() {
    yield;
    return undefined;
  },
  *isUnpatchedBeside() {
    yield;
    return true;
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

function usefulSide({ source, target }: Journal, isDone: boolean, { versions }: Intent): Side {
  // Going back and starting anew is slower than finishing, but it lets the new run make all its checks first.
  if (versions[0] === source) return isDone && versions.includes(target) ? "fresh" : "old";
  return versions.includes(target) || isDone ? "fresh" : "old";
}

type Update = Pick<Journal, "source" | "target" | "steps">;

function sideOf({ source, target }: Update, version: string): Side | undefined {
  if (version === target) return "fresh";
  return version === source ? "old" : undefined;
}

/**
 * The version that the folder holds all of, as far as the new run can show it:
 *
 * - One of the update's two. The moves that are left only add or remove paths, or change executable bits.
 * - A third one, from an installer. If that skips equal files, it may have written none of the update's paths.
 *
 * The update's own moves can add up to a third version too. That does not count if nothing else has changed, and the
 * folder can be brought to where the new run starts. `sides` are those that it can be brought to.
 */
function* heldVersion(update: Update, sides: readonly Side[], intent: Intent): Job<string | undefined> {
  const shown = yield* intent.shownVersion();
  if (shown === undefined || sideOf(update, shown)) return shown;
  const isByChance =
    sides.some((side) => side === sideOf(update, intent.versions[0])) &&
    (yield* intent.isUnpatchedBeside(new Set(update.steps.map(({ path }) => path))));
  return isByChance ? undefined : shown;
}

/**
 * What becomes of the journal depends on what has happened at its paths since the kill:
 *
 * - Nothing: it is carried out, forwards or backwards.
 * - Files have been deleted, as an error advises: the same, but only for a run that goes on with one of its versions.
 * - Anything has been written: nothing is moved, since that may be a whole new install. The journal stays for as long
 *   as deleting what was written could still let it be finished.
 *
 * A folder that holds all of a version is never moved away from that version.
 */
function* recoverJournal(root: RawPath, work: WorkFolder, journal: Journal, intent: Intent): Job<Recovery> {
  const { since, changed, leftovers, hasTrace, isWhole, canReach } = yield* survey(
    root,
    work.location,
    journal,
  );
  const { versions } = intent;
  const needsTarget = versions.includes(journal.target);
  const isRelated = versions[0] === journal.source || needsTarget;
  const mayMove = since === "nothing" || (since === "deleted" && isRelated && hasTrace);
  const useful = usefulSide(journal, isWhole.fresh, intent);
  const sides = [useful, otherSide(useful)].filter((each) => mayMove && canReach[each]);
  const held = yield* heldVersion(journal, sides, intent);
  const fitting = sides.filter((each) => held === undefined || each === sideOf(journal, held));
  // One of the two versions may hold all of the other. If the new run starts at the one that is there, nothing moves.
  const start = sides.find((each) => isWhole[each] && each === sideOf(journal, versions[0]));
  const side = fitting.length > 0 ? (start ?? fitting[0]) : undefined;
  if (!side) {
    const isOfUse = held === undefined && hasTrace && !isWhole.fresh;
    if (!isOfUse) dropJournal(work);
    return { leftovers, changed: isOfUse && isRelated ? changed : undefined };
  }
  const mover = new Mover(root, work, journal, true);
  let error: Error | undefined;
  if (isWhole[side]) mover.confirm(side);
  else error = mover.settle(side, canReach[otherSide(side)] || isAdopted(journal));
  // If going back fails, the folder is the journal's target. Only patches that lead through that can go on from there.
  if (error && !(side === "old" && needsTarget)) throw error;
  return side === "fresh" || error ? { reached: journal.target } : {};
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
  const held = yield* heldVersion({ source: null, target, steps }, hasNewerFile ? [] : ["fresh"], intent);
  const isOtherVersion = held !== undefined && held !== target;
  if (isOtherVersion || (!hasBegun && intent.versions[0] !== target)) {
    dropJournal(work);
    return {};
  }
  if (hasNewerFile && !isRelated) return {};
  const { name, probed } = work.startRun();
  const journal = { source: null, target, run: name, probed, steps };
  writeJournal(work.location, journal, work.access);
  for (const legacy of [LEGACY_REMOVING, LEGACY_ADDING]) work.remove(legacy);
  const error = new Mover(root, work, journal, true).settle("fresh", true);
  if (error) throw error;
  return { reached: target };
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
    if (!(yield* intent.shownVersion())) rejectJournal(inside(work.location, JOURNAL));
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
  if (!journal) return false;
  const { since, isWhole } = yield* survey(root, work, journal);
  return since === "nothing" && !isWhole.old && !isWhole.fresh;
}
