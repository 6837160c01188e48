// Builds the new paths as a tree in the work folder. That way the file system itself shows which names it cannot hold
// and which it cannot tell apart, before anything has changed.

import { isUtf8 } from "node:buffer";
import { chmodSync, closeSync, fsync, mkdirSync, openSync, renameSync, statSync, symlinkSync } from "node:fs";
import { promisify } from "node:util";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { fromRaw, type RawPath } from "@fossildelta/runtime/node/destination";
import { codeOf } from "@fossildelta/runtime/node/paths";
import { flushFolder, inherit } from "@fossildelta/runtime/node/replace-file";
import { EXECUTABLE, FOLDER, isFile, LINK, parentOf, rejectPath } from "../../listing/entry";
import { copyItem } from "./file-sink";
import { type Item, inside, sortedPaths, statsAt, type Tree } from "./tree";

const IS_WINDOWS = process.platform === "win32";
/** What Windows takes for a separator, a drive, a stream or a device, or drops from a name. */
const NOT_ON_WINDOWS = /[^ -\xff]|[\\:*?"<>|]|[. ](\/|$)|~\d|(^|\/)(con|prn|aux|nul|com\d|lpt\d) *([./]|$)/i;
/** So many files are flushed at a time. */
const FLUSHED_TOGETHER = 16;

export function checkNameFits(path: string): void {
  if (IS_WINDOWS && (NOT_ON_WINDOWS.test(path) || !isUtf8(fromRaw(path))))
    rejectPath(path, "is not allowed on this system");
}

/** Turns the system's refusal of a name into the patch's error. */
export function explainName(path: string, error: unknown): unknown {
  if (codeOf(error) === "EEXIST") rejectPath(path, "collides with another one on this file system");
  if (["ENAMETOOLONG", "EILSEQ", "EINVAL"].includes(codeOf(error) ?? ""))
    rejectPath(path, "is not allowed on this file system");
  return error;
}

/** `mode` with its executable bits as `kind` has them. Whoever may read an executable may run it. */
function modeFor(kind: number, mode: number): number {
  if (kind !== EXECUTABLE) return mode & 0o666;
  return mode & 0o100 ? mode & 0o7777 : (mode & 0o777) | 0o100 | ((mode & 0o044) >> 2);
}

/**
 * Gives a new file the owner and the permissions of the old file at its path, and the executable bit that `kind` asks
 * for.
 */
function inheritFrom(old: Item | undefined, location: RawPath, kind: number): void {
  const stats = old && isFile(old.kind) ? statsAt(old.location) : undefined;
  if (stats) stats.mode = old?.kind === kind ? stats.mode : modeFor(kind, stats.mode);
  else if (!!(statSync(fromRaw(location)).mode & 0o100) === (kind === EXECUTABLE)) return;
  const descriptor = openSync(fromRaw(location), "r");
  try {
    if (stats) inherit(descriptor, stats);
    else chmodSync(fromRaw(location), modeFor(kind, statSync(fromRaw(location)).mode));
  } finally {
    closeSync(descriptor);
  }
}

async function flushFile(location: RawPath): Promise<void> {
  const descriptor = openSync(fromRaw(location), IS_WINDOWS ? "r+" : "r");
  await promisify(fsync)(descriptor).finally(() => closeSync(descriptor));
}

/**
 * Builds `items` under `root`, which must not exist, and flushes them. A file that lies in the work folder is moved
 * there, and others are copied. `oldAt` gives the old item at a path, whose permissions the new one gets.
 * Yields the bytes copied.
 */
export function* stage(root: RawPath, items: Tree, oldAt: (path: string) => Item | undefined): Job {
  const folders = new Set<string>();
  const makeFolder = (path: string): void => {
    const missing = [];
    for (let next = path; !folders.has(next); next = parentOf(next)) {
      missing.push(next);
      folders.add(next);
    }
    for (const next of missing.reverse()) {
      const old = oldAt(next);
      mkdirSync(fromRaw(inside(root, next)));
      if (old?.kind === FOLDER)
        chmodSync(fromRaw(inside(root, next)), statSync(fromRaw(old.location)).mode | 0o700);
    }
  };
  const uses = new Map<RawPath, number>();
  for (const { location } of items.values()) uses.set(location, (uses.get(location) ?? 0) + 1);
  const files: string[] = [];
  makeFolder("");
  for (const path of sortedPaths(items.keys())) {
    const item = items.get(path) as Item;
    const location = inside(root, path);
    try {
      makeFolder(item.kind === FOLDER ? path : parentOf(path));
      if (item.kind === LINK) symlinkSync(fromRaw(item.digest), fromRaw(location));
      if (!isFile(item.kind)) continue;
      uses.set(item.location, (uses.get(item.location) ?? 0) - 1);
      if (item.modified !== undefined || uses.get(item.location) !== 0)
        yield* copyItem(item, location, item.kind);
      else if (statsAt(location)) throw Object.assign(new Error(), { code: "EEXIST" });
      else renameSync(fromRaw(item.location), fromRaw(location));
    } catch (error) {
      throw explainName(path, error);
    }
    inheritFrom(oldAt(path), location, item.kind);
    files.push(path);
    yield;
  }
  for (let first = 0; first < files.length; first += FLUSHED_TOGETHER)
    yield Promise.all(
      files.slice(first, first + FLUSHED_TOGETHER).map((path) => flushFile(inside(root, path))),
    ).then();
  for (const folder of folders) yield void flushFolder(inside(root, folder));
}
