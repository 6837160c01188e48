// The three things that can become of a rehearsal: a check, an update in place, and a new folder.

import { accessSync, constants, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { fromRaw, type RawPath } from "@fossildelta/runtime/node/destination";
import { checkFound } from "@fossildelta/runtime/node/expectation";
import { rejectChange } from "@fossildelta/runtime/node/file-input";
import { systemError } from "@fossildelta/runtime/node/paths";
import { flushFolder } from "@fossildelta/runtime/node/replace-file";
import type { Fingerprint } from "../../format/header";
import { CODED, type Entry, FOLDER, LINK, parentOf, shown } from "../../listing/entry";
import { Disk } from "./disk";
import { STAGED, writeJournal } from "./journal";
import { entryFor, isUnchanged } from "./plan";
import type { Change, Rehearsal } from "./rehearsal";
import { stage } from "./staging";
import {
  fingerprintOf,
  type Item,
  inside,
  listTree,
  readItems,
  sortedPaths,
  statsAt,
  type Tree,
} from "./tree";
import { BUILT } from "./work-folder";

/** In a folder with this bit, only an owner may remove or replace a file. */
const STICKY = 0o1000;

/** All that the folder holds after the rehearsed changes. Files that no patch has read lack their digests. */
export function* resultingTree({ disk, changes }: Rehearsal): Job<Tree> {
  const tree = yield* listTree(disk.root, (path) => disk.glance(path));
  const removed = new Map<string, Item>();
  for (const [path, { old, fresh }] of changes) {
    if (fresh) tree.set(path, fresh);
    else if (old && tree.delete(path)) removed.set(path, old);
  }
  // A removed folder stays for the sake of the files in it that no patch knows.
  for (const path of tree.keys())
    if (removed.has(parentOf(path))) tree.set(parentOf(path), removed.get(parentOf(path)) as Item);
  return tree;
}

export function* checkExpected(tree: Tree, expect: string): Job {
  yield* readItems(tree.values());
  const advice = " The hash covers the whole folder, so one extra or edited file is enough to change it.";
  checkFound(expect, `sha256:${fingerprintOf(tree).sha256}`, advice);
}

/**
 * Throws if the system is sure to refuse a change at `path`, so that the update fails before it has changed anything.
 */
function checkChangeable(disk: Disk, path: string): void {
  const folder = disk.at(parentOf(path));
  if (folder?.kind !== FOLDER) return;
  const { dev, mode, uid } = statSync(fromRaw(folder.location));
  const old = statsAt(inside(disk.root, path));
  accessSync(fromRaw(folder.location), constants.W_OK | constants.X_OK);
  if (dev !== statSync(fromRaw(disk.root)).dev)
    throw systemError(
      "EXDEV",
      "is on another file system than the rest of the folder",
      shown(folder.location),
    );
  if (old && mode & STICKY && ![0, uid, old.uid].includes(process.geteuid?.() ?? 0))
    throw systemError("EPERM", "belongs to another user", shown(inside(disk.root, path)));
}

/** Staging takes time. Whatever someone has put at one of the paths meanwhile must not be replaced or removed. */
function checkUndisturbed(seen: Disk, paths: Iterable<string>): void {
  const disk = new Disk(seen.root);
  const stateOf = (item: Item | undefined): string =>
    item ? `${item.kind} ${item.size} ${item.modified} ${item.kind === LINK ? item.digest : ""}` : "";
  for (const path of paths)
    if (stateOf(disk.glance(path)) !== stateOf(seen.at(path))) rejectChange(shown(inside(seen.root, path)));
}

/** Stages the changes and writes their journal. From then on the update will be finished. */
export function* prepareUpdate({ disk, changes }: Rehearsal, work: RawPath, target: string): Job<Entry[]> {
  const entries = [];
  const staged: Tree = new Map();
  for (const path of sortedPaths(changes.keys())) {
    const { old, fresh } = changes.get(path) as Change;
    const entry = entryFor(path, old, fresh);
    if (isUnchanged(entry)) continue;
    checkChangeable(disk, path);
    // A file whose executable bit alone changes is replaced too, since it may have hard links elsewhere.
    entries.push(Object.assign(entry, { origin: CODED }));
    if (fresh) staged.set(path, fresh);
    yield;
  }
  yield* stage(inside(work, STAGED), staged, (path) => changes.get(path)?.old);
  checkUndisturbed(disk, changes.keys());
  writeJournal(work, { target, newHash: fingerprintOf(staged).sha256, entries });
  return entries;
}

/**
 * Builds the whole result in the work folder. Returns whether it is exactly the target. Files that are not the patch's
 * come along, as they stay in an update in place.
 */
export function* prepareFolder(
  rehearsal: Rehearsal,
  work: RawPath,
  target: Fingerprint & { count: number },
  expect: string | undefined,
): Job<boolean> {
  const tree = yield* resultingTree(rehearsal);
  yield* stage(inside(work, STAGED), tree, (path) => rehearsal.disk.at(path));
  if (expect !== undefined) yield* checkExpected(tree, expect);
  const { size, sha256 } = fingerprintOf(tree);
  const isExact = sha256 === target.sha256;
  // Windows has no executable bit, so there a difference proves nothing.
  if (!isExact && (tree.size <= target.count || size < target.size) && process.platform !== "win32") {
    const message =
      "The new folder would not be whole: a file that the patch does not change is missing or has been changed.";
    throw new DeltaError("WRONG_SOURCE", message);
  }
  writeFileSync(fromRaw(inside(work, BUILT)), target.sha256);
  return isExact;
}

export function moveIntoPlace(work: RawPath, destination: RawPath): void {
  renameSync(fromRaw(inside(work, STAGED)), fromRaw(destination));
  flushFolder(parentOf(destination) || "/");
}

/** The hash that a folder was built for, if a run has moved it into place from this work folder. */
export function movedTarget(work: RawPath): string | undefined {
  const isMoved = statsAt(inside(work, BUILT))?.isFile() && !statsAt(inside(work, STAGED));
  return isMoved ? readFileSync(fromRaw(inside(work, BUILT)), "latin1") : undefined;
}
