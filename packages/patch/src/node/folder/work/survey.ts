// Holds a whole journal against the disk, and changes nothing. Between a killed run and the next one, the folder may
// have been edited, restored or installed anew.
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { RawPath } from "@fossildelta/runtime/node/system-calls";
import { FOLDER, isFile, parentOf } from "../../../listing/entry";
import { Disk } from "../disk";
import { twinsAmong } from "../names";
import { type Item, portableTarget, readItems } from "../tree";
import { type Journal, otherSide, placeOf, type Side, type Step } from "./journal";
import { ASIDE, PROBE } from "./layout";

const SIDES = ["old", "fresh"] as const;

interface Survey {
  /** Each path is just as the killed run has left it. */
  isIntact: boolean;
  /** The first path that holds neither of its two versions. */
  edited: string | undefined;
  /** Some file is just as the killed run has left it, so the folder has not been installed anew. */
  hasUntouchedFile: boolean;
  /** Some step has been made, and has been left alone since. */
  hasOwnWork: boolean;
  /** Some step is still to be made. */
  hasWorkLeft: boolean;
  /** Whether the work folder holds all that the folder lacks of a side. */
  canReach: Record<Side, boolean>;
}

/** The executable bit counts only in a step that changes nothing else, since copies and file systems lose it. */
function holds(found: Item | undefined, step: Step, side: Side): boolean {
  const wanted = step[side];
  if (!found || !wanted) return found === wanted;
  if (!isFile(found.kind) || !isFile(wanted.kind))
    return found.kind === wanted.kind && found.digest === portableTarget(wanted.digest);
  return (
    found.digest === wanted.digest &&
    (found.kind === wanted.kind || step[otherSide(side)]?.digest !== wanted.digest)
  );
}

function* look(disk: Disk, path: string): Job<Item | undefined> {
  const item = disk.glance(path);
  if (item) yield* readItems([item]);
  return item;
}

/** Finds out which side each step shows, and notes it in the step. */
export function* survey(root: RawPath, work: RawPath, journal: Journal): Job<Survey> {
  const paths = new Set(journal.steps.map(({ path }) => path));
  const disk = new Disk(root, twinsAmong(paths));
  const store = new Disk(work);
  const trustsTimes = store.at(`${journal.run}/${PROBE}`)?.modified === journal.probed;
  const hasRoom = store.hasFolder(`${journal.run}/${ASIDE}`);
  const result: Survey = {
    isIntact: true,
    edited: undefined,
    hasUntouchedFile: false,
    hasOwnWork: false,
    hasWorkLeft: false,
    canReach: { old: journal.source !== null, fresh: true },
  };
  for (const [index, step] of journal.steps.entries()) {
    const found = yield* look(disk, step.path);
    const waits = { old: true, fresh: true };
    for (const side of SIDES) {
      if (!step[side] || step[side].kind === FOLDER) continue;
      const place = placeOf(journal, index, side);
      waits[side] = holds(yield* look(store, place), step, side);
      // What is at the path now must be able to go there.
      if (!hasRoom || !store.hasFolder(parentOf(place)))
        result.canReach[otherSide(side)] &&= holds(found, step, otherSide(side));
    }
    const at = SIDES.find((side) => holds(found, step, side));
    step.at = at;
    const parent = parentOf(step.path);
    if (!paths.has(parent) && !disk.hasFolder(parent)) result.edited ??= parent;
    if (found && !at) result.edited ??= step.path;
    const isFileThere = at !== undefined && found !== undefined && isFile(found.kind);
    const isRewritten = isFileThere && trustsTimes && found.modified !== step[at]?.modified;
    const isOurs = at ? waits[otherSide(at)] && !isRewritten : !found && waits.old && waits.fresh;
    result.isIntact &&= isOurs && !result.edited;
    result.hasUntouchedFile ||= isFileThere && isOurs;
    result.hasOwnWork ||= at !== "old" && isOurs;
    result.hasWorkLeft ||= at !== "fresh";
    for (const side of SIDES) result.canReach[side] &&= at === side || waits[side];
  }
  return result;
}

/** Whether a surveyed journal shows neither side wholly. */
export function isMixed({ source, steps }: Journal): boolean {
  return steps.some(({ at }) => at !== "fresh") && (source === null || steps.some(({ at }) => at !== "old"));
}
