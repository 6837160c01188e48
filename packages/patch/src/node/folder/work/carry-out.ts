// The last phase of an update: stages the new paths, writes the journal, and makes its moves.
import { accessSync, constants } from "node:fs";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { rejectChange } from "@fossildelta/runtime/node/file-input";
import { systemError } from "@fossildelta/runtime/node/paths";
import { onDisk, type RawPath, statsAt, succeeds } from "@fossildelta/runtime/node/system-calls";
import { FOLDER, isFile, LINK, parentOf, shown } from "../../../listing/entry";
import { accessAt, Inheritance, STICKY } from "../access";
import { Disk } from "../disk";
import { isMountPoint } from "../mounts";
import type { Change, Rehearsal } from "../rehearsal";
import { stage } from "../staging";
import { type Item, inside, portableTarget, sortedPaths, type Tree } from "../tree";
import { type Journal, type Step, writeJournal } from "./journal";
import { STAGED } from "./layout";
import { rejectBusy } from "./lock";
import { Mover } from "./mover";
import { dropJournal } from "./recover";
import type { Run, WorkFolder } from "./work-folder";

function needsNoStep(old: Item | undefined, fresh: Item | undefined, hasModes: boolean): boolean {
  if (!old || !fresh) return old === fresh;
  if (old.kind === LINK) return fresh.kind === LINK && old.digest === portableTarget(fresh.digest);
  // A file whose executable bit alone changes is replaced too, since it may have hard links elsewhere.
  return (
    old.digest === fresh.digest &&
    (old.kind === fresh.kind || (!hasModes && isFile(old.kind) && isFile(fresh.kind)))
  );
}

/** Throws if the system is sure to refuse one of the steps. That spares the work of building and undoing them. */
function checkChangeable(disk: Disk, steps: readonly Step[]): void {
  const user = process.geteuid?.() ?? 0;
  const onSameMount = new Set([""]);
  const guarded = new Set<string>();
  for (const folder of new Set(steps.map(({ path }) => parentOf(path)))) {
    const location = inside(disk.root, folder);
    const stats = disk.hasFolder(folder) ? statsAt(location) : undefined;
    if (!stats) continue;
    onDisk(location, (name) => accessSync(name, constants.W_OK | constants.X_OK));
    for (let next = folder; !onSameMount.has(next); next = parentOf(next)) {
      if (isMountPoint(inside(disk.root, next)))
        throw systemError(
          "EXDEV",
          "is on another file system than the rest of the folder",
          shown(inside(disk.root, next)),
        );
      onSameMount.add(next);
    }
    if (stats.mode & STICKY && user !== 0 && user !== stats.uid) guarded.add(folder);
  }
  for (const { path, old } of steps)
    if (old && guarded.has(parentOf(path)) && statsAt(old.location)?.uid !== user)
      throw systemError("EPERM", "belongs to another user", shown(old.location));
}

/** Staging takes time. Whatever someone has put at one of the paths meanwhile must not be replaced or removed. */
export function checkUndisturbed({ disk: seen, changes }: Rehearsal): void {
  const disk = new Disk(seen.root, seen.twins);
  const stateOf = (item: Item | undefined): string =>
    item ? `${item.kind} ${item.size} ${item.modified} ${item.kind === LINK ? item.digest : ""}` : "";
  for (const path of changes.keys())
    if (stateOf(disk.glance(path)) !== stateOf(seen.at(path))) rejectChange(shown(inside(seen.root, path)));
}

/** Stages what a rehearsal changes, and returns the steps that put it in place. */
export function* prepareSteps(rehearsal: Rehearsal, work: WorkFolder, run: Run): Job<Step[]> {
  const { disk, changes } = rehearsal;
  const inheritance = new Inheritance(rehearsal, disk.root, run.hasModes);
  const steps: Step[] = [];
  const staged: Tree = new Map();
  const leaving = new Set<RawPath>();
  for (const path of sortedPaths(changes.keys())) {
    const { old, fresh } = changes.get(path) as Change;
    if (needsNoStep(old, fresh, run.hasModes)) continue;
    steps.push({ path, old, fresh, at: "old" });
    if (old?.kind === FOLDER && run.hasModes) old.access = accessAt(old.location);
    if (fresh?.kind === FOLDER) fresh.access = inheritance.ofFolder(path);
    if (old && isFile(old.kind)) leaving.add(old.location);
    if (fresh) staged.set(path, fresh);
    yield;
  }
  checkChangeable(disk, steps);
  const folderAccess = (): typeof work.access => work.access;
  yield* stage(inside(run.location, STAGED), staged, { rehearsal, inheritance, folderAccess, leaving });
  return steps;
}

/** Makes the steps, or leaves the folder as it was and throws. */
export function carryOut(root: RawPath, work: WorkFolder, journal: Journal, mayKeepFolders: boolean): void {
  if (!work.lock.isOurs()) rejectBusy(shown(root));
  dropJournal(work);
  if (journal.steps.length === 0) return;
  try {
    writeJournal(work.location, journal, work.access);
  } catch (error) {
    succeeds(() => dropJournal(work));
    throw error;
  }
  const error = new Mover(root, work, journal, mayKeepFolders).settle("fresh", true);
  if (error) throw error;
}
