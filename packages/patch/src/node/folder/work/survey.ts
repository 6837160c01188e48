// Holds a whole journal against the disk, and changes nothing. Between a killed run and the next one, the folder may
// have been edited, restored or installed anew.
import type { Job } from "@fossildelta/runtime/jobs/job";
import { namesIn, type RawPath } from "@fossildelta/runtime/node/system-calls";
import { FOLDER, isFile, parentOf } from "../../../listing/entry";
import { Disk } from "../disk";
import { twinsAmong } from "../names";
import { type Item, inside, portableTarget, readItems } from "../tree";
import { isAdopted, type Journal, otherSide, placeOf, type Side, type Step } from "./journal";
import { ASIDE, PROBE } from "./layout";

const SIDES = ["old", "fresh"] as const;

interface Survey {
  /** The most that others have done at the journal's paths since the kill. */
  since: "nothing" | "deleted" | "written";
  /** The path that shows it best: one that holds neither version, or else the first that has been written. */
  changed: string | undefined;
  /** The paths that the killed run has added, and that are as it has left them. */
  leftovers: string[];
  /** Whether any file or any move is as the killed run has left it. None is in a folder that has been installed anew. */
  hasTrace: boolean;
  /** Whether the journal's paths show a side already, so that no move towards it is left. */
  isWhole: Record<Side, boolean>;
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

/** Where names are folded, a path also finds what an installer has since put there under another spelling. */
function isRespelt(disk: Disk, path: string): boolean {
  for (let next = path; next !== ""; next = parentOf(next)) if (disk.otherSpelling(next)) return true;
  return false;
}

/** A folder that only the other side has does not count against a side, if it stays for the sake of other files. */
function showsWholly(root: RawPath, steps: readonly Step[], side: Side): boolean {
  const other = otherSide(side);
  const isKeptFolder = (step: Step): boolean =>
    step.at === other &&
    step[other]?.kind === FOLDER &&
    !step[side] &&
    namesIn(inside(root, step.path)).length > 0;
  return steps.every((step) => step.at === side || isKeptFolder(step));
}

/** Finds out which side each step shows, and notes it in the step. */
export function* survey(root: RawPath, work: RawPath, journal: Journal): Job<Survey> {
  const paths = new Set(journal.steps.map(({ path }) => path));
  const disk = new Disk(root, twinsAmong(paths));
  const store = new Disk(work);
  const trustsTimes = store.at(`${journal.run}/${PROBE}`)?.modified === journal.probed;
  const hasRoom = store.hasFolder(`${journal.run}/${ASIDE}`);
  const canReach = { old: !isAdopted(journal), fresh: true };
  const leftovers = [];
  let foreign: string | undefined;
  let rewritten: string | undefined;
  let [hasDeleted, hasTrace] = [false, false];
  for (const [index, step] of journal.steps.entries()) {
    const found = yield* look(disk, step.path);
    const at = SIDES.find((side) => holds(found, step, side));
    step.at = at;
    // A folder needs no place to wait in, since it can be made again.
    const waits = { old: true, fresh: true };
    for (const side of SIDES) {
      if (!step[side] || step[side].kind === FOLDER) continue;
      const place = placeOf(journal, index, side);
      waits[side] = holds(yield* look(store, place), step, side);
      if (at === side) canReach[otherSide(side)] &&= hasRoom && store.hasFolder(parentOf(place));
    }
    for (const side of SIDES) canReach[side] &&= at === side || waits[side];

    const parent = parentOf(step.path);
    if (!paths.has(parent) && !disk.hasFolder(parent)) foreign ??= parent;
    if (found && !at) foreign ??= step.path;
    const hasOwnTime = !trustsTimes || !at || found?.modified === step[at]?.modified;
    const isAsLeft = hasOwnTime && (at ? waits[otherSide(at)] : !found && waits.old && waits.fresh);
    const isFileThere = found !== undefined && found.kind !== FOLDER;
    // A file's own time shows that it has not been written, whatever has become of the work folder.
    const isVouchedFor = trustsTimes && hasOwnTime && found?.modified !== undefined;
    if (!isAsLeft && isFileThere && !isVouchedFor) rewritten ??= step.path;
    hasDeleted ||= !isAsLeft;
    hasTrace ||= isAsLeft && (isFileThere || at !== "old");
    if (isAsLeft && found && !step.old && !isRespelt(disk, step.path)) leftovers.push(step.path);
  }
  const changed = foreign ?? rewritten;
  const since = changed !== undefined ? "written" : hasDeleted ? "deleted" : "nothing";
  const isWhole = {
    old: !isAdopted(journal) && showsWholly(root, journal.steps, "old"),
    fresh: showsWholly(root, journal.steps, "fresh"),
  };
  return { since, changed, leftovers, hasTrace, isWhole, canReach };
}
