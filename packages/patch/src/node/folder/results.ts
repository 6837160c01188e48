// The three things that can become of a rehearsal: a check, an update in place, and a new folder.
import { accessSync, constants, renameSync, statSync } from "node:fs";
import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { fromRaw, type RawPath } from "@fossildelta/runtime/node/destination";
import { checkFound } from "@fossildelta/runtime/node/expectation";
import { systemError } from "@fossildelta/runtime/node/paths";
import { flushFolder } from "@fossildelta/runtime/node/replace-file";
import { FOLDER, isFile, KEPT, parentOf, shown } from "../../listing/entry";
import { STAGED, writeJournal } from "./journal";
import { entryFor, isUnchanged } from "./plan";
import type { Rehearsal } from "./rehearsal";
import { stage } from "./staging";
import {
  checkUnchanged,
  fingerprintOf,
  type Item,
  inside,
  listTree,
  readItems,
  sortedPaths,
  statsAt,
  type Tree,
} from "./tree";

/** All that the folder holds after the rehearsed changes. Files that no patch has read lack their digests. */
export function* resultingTree({ disk, changes }: Rehearsal): Job<Tree> {
  const tree = yield* listTree(disk.root);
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
  checkFound(expect, `sha256:${fingerprintOf(tree).sha256}`);
}

/** A step that is sure to fail must do so before the first change. */
function checkWritable(root: RawPath, folder: Item | undefined): void {
  if (folder?.kind !== FOLDER) return;
  accessSync(fromRaw(folder.location), constants.W_OK);
  if (statSync(fromRaw(folder.location)).dev !== statSync(fromRaw(root)).dev)
    throw systemError(
      "EXDEV",
      "is on another file system than the rest of the folder",
      shown(folder.location),
    );
}

/** Stages the changes and writes their journal. From then on the update will be finished. */
export function* prepareUpdate({ disk, changes }: Rehearsal, work: RawPath): Job {
  const entries = sortedPaths(changes.keys())
    .map((path) => entryFor(path, changes.get(path)?.old, changes.get(path)?.fresh))
    .filter((entry) => !isUnchanged(entry));
  for (const folder of new Set(entries.map(({ path }) => parentOf(path))))
    checkWritable(disk.root, disk.at(folder));
  const staged: Tree = new Map();
  for (const { path, origin } of entries) {
    const fresh = changes.get(path)?.fresh;
    if (fresh && origin !== KEPT) staged.set(path, fresh);
  }
  yield* stage(inside(work, STAGED), staged, (path) => changes.get(path)?.old);
  for (const { old } of changes.values())
    if (old && isFile(old.kind)) checkUnchanged(old, statsAt(old.location));
  writeJournal(work, entries);
}

/**
 * Builds the whole result in the work folder. Returns whether it is exactly the target. Files that are not the patch's
 * come along, as they stay in an update in place.
 */
export function* prepareFolder(
  rehearsal: Rehearsal,
  work: RawPath,
  target: { sha256: string; count: number },
  expect: string | undefined,
): Job<boolean> {
  const tree = yield* resultingTree(rehearsal);
  yield* stage(inside(work, STAGED), tree, (path) => rehearsal.disk.at(path));
  if (expect !== undefined) yield* checkExpected(tree, expect);
  const isExact = fingerprintOf(tree).sha256 === target.sha256;
  // Windows has no executable bit, so there a difference proves nothing.
  if (!isExact && tree.size <= target.count && process.platform !== "win32") {
    const message =
      "The new folder would not be whole: a file that the patch does not change is missing or has been changed.";
    throw new DeltaError("WRONG_SOURCE", message);
  }
  return isExact;
}

export function moveIntoPlace(work: RawPath, destination: RawPath): void {
  renameSync(fromRaw(inside(work, STAGED)), fromRaw(destination));
  flushFolder(parentOf(destination) || "/");
}
