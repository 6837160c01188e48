// Builds the new paths as a tree in the work folder. That way the file system itself shows which names it cannot hold
// and which it cannot tell apart, before anything has changed.

import { closeSync, fsync, linkSync, mkdirSync, openSync } from "node:fs";
import { promisify } from "node:util";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { type Access, giveAccess, hasAccess } from "@fossildelta/runtime/node/access";
import { patiently } from "@fossildelta/runtime/node/busy-files";
import { flushFolder } from "@fossildelta/runtime/node/replace-file";
import {
  IS_WINDOWS,
  move,
  onBoth,
  onDisk,
  type RawPath,
  statsAt,
  succeeds,
} from "@fossildelta/runtime/node/system-calls";
import { FOLDER, isFile, LINK, parentOf } from "../../listing/entry";
import { accessAt, giveFolderAccess, type Inheritance } from "./access";
import { copyItem } from "./file-sink";
import { explainName, rejectCollision } from "./names";
import type { Rehearsal } from "./rehearsal";
import { makeLink } from "./symbolic-links";
import { type Item, inside, sortedPaths, type Tree } from "./tree";

/** So many files are flushed at a time. */
const FLUSHED_TOGETHER = 16;

interface StagingPlan {
  rehearsal: Rehearsal;
  inheritance: Inheritance;
  folderAccess(path: string): Access | undefined;
  /** The old files that leave their paths. One new path can take each of them over, which needs no room on the disk. */
  leaving: Set<RawPath>;
}

/** Gives a file its access and flushes it, and notes its time. Windows flushes only what is open for writing. */
async function finishFile(location: RawPath, item: Item, access: Access | undefined): Promise<void> {
  const descriptor = patiently(() => onDisk(location, (name) => openSync(name, IS_WINDOWS ? "r+" : "r")));
  try {
    item.modified = giveAccess(descriptor, access).mtimeMs;
    await promisify(fsync)(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** The old file stays where it is, so it can get a second name only if its access need not change. */
function takesOver(
  path: string,
  item: Item,
  location: RawPath,
  { inheritance, leaving }: StagingPlan,
): boolean {
  if (!leaving.has(item.location)) return false;
  const [found, wanted] = [accessAt(item.location), inheritance.ofFile(path, item)];
  if (!found || !wanted || !hasAccess(found, wanted)) return false;
  return succeeds(() => onBoth(item.location, location, linkSync)) && leaving.delete(item.location);
}

/**
 * Builds `items` under `root`, which must not exist, and flushes them. A file that lies in the work folder is moved
 * there, and others are copied. Each file's item gets the time of its staged file. Yields the bytes copied.
 */
export function* stage(root: RawPath, items: Tree, plan: StagingPlan): Job {
  const { rehearsal, inheritance } = plan;
  const folders = new Set<string>();
  const makeFolder = (path: string): void => {
    const missing = [];
    for (let next = path; !folders.has(next); next = parentOf(next)) {
      missing.push(next);
      folders.add(next);
    }
    for (const next of missing.reverse()) {
      onDisk(inside(root, next), mkdirSync);
      giveFolderAccess(inside(root, next), plan.folderAccess(next));
    }
  };
  const uses = new Map<RawPath, number>();
  for (const { location } of items.values()) uses.set(location, (uses.get(location) ?? 0) + 1);
  const files: string[] = [];
  makeFolder("");
  for (const path of sortedPaths(items.keys())) {
    const item = items.get(path) as Item;
    const location = inside(root, path);
    yield;
    try {
      makeFolder(item.kind === FOLDER ? path : parentOf(path));
      if (item.kind === LINK) makeLink(rehearsal, path, location, inheritance.ofFolder(parentOf(path)));
      if (!isFile(item.kind) || takesOver(path, item, location, plan)) continue;
      uses.set(item.location, (uses.get(item.location) ?? 0) - 1);
      if (item.modified !== undefined || uses.get(item.location) !== 0)
        yield* copyItem(item, location, item.kind);
      else if (statsAt(location)) rejectCollision(path);
      else patiently(() => move(item.location, location));
    } catch (error) {
      throw explainName(path, error);
    }
    files.push(path);
  }
  const finish = async (path: string): Promise<void> => {
    const item = items.get(path) as Item;
    await finishFile(inside(root, path), item, inheritance.ofFile(path, item));
  };
  for (let first = 0; first < files.length; first += FLUSHED_TOGETHER) {
    const flushes = files.slice(first, first + FLUSHED_TOGETHER).map(finish);
    // After a failure the work folder is removed, so no file may still be open by then.
    yield Promise.allSettled(flushes).then(() => Promise.all(flushes).then());
  }
  for (const folder of folders) yield void flushFolder(inside(root, folder));
}
