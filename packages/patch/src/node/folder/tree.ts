// What a folder holds. Paths are raw: they have one character for each byte, since a name need not be UTF-8.
import { closeSync, constants, fstatSync, openSync, readlinkSync, type Stats } from "node:fs";
import { DeltaError } from "@fossildelta/codec";
import { checkSize } from "@fossildelta/runtime/jobs/input";
import { type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import type { Access } from "@fossildelta/runtime/node/access";
import { patiently } from "@fossildelta/runtime/node/busy-files";
import { rejectChange, seekable } from "@fossildelta/runtime/node/file-input";
import { systemError } from "@fossildelta/runtime/node/paths";
import {
  fromRaw,
  IS_WINDOWS,
  namesIn,
  onDisk,
  type RawPath,
  statsAt,
} from "@fossildelta/runtime/node/system-calls";
import { type Fingerprint, MAX_TREE_BYTES, toHex } from "../../format/header";
import { startHash } from "../../hashing/start-hash";
import {
  childOf,
  EXECUTABLE,
  FILE,
  FOLDER,
  isFile,
  LINK,
  MAX_ENTRIES,
  MAX_LISTING_BYTES,
  quoted,
  shown,
  WORK_FOLDER,
} from "../../listing/entry";

/** A socket, a pipe or a device. No listing holds one. */
const SPECIAL = 5;

export interface Item {
  kind: number;
  /** Where it lies on the disk. */
  location: RawPath;
  size: number;
  /** A file's SHA-256, once it has been read, or a link's target. */
  digest: string;
  /** When a file was last written. It is not set for a file that this run has made in the work folder. */
  modified?: number;
  /** For a file that this run has made, the old file whose later version it is. */
  heirOf?: RawPath;
  /** For a folder that an update makes or removes, the access that it is made with. */
  access?: Access;
}

export type Tree = Map<string, Item>;

/** Not `join`, which would drop a `..` together with a link before it. */
export function inside(root: RawPath, path: string): RawPath {
  return path === "" ? root : `${root}/${path}`;
}

/** Node turns each `/` in the target of a link into `\` on Windows. Turning it back keeps a tree's hash the same. */
export function portableTarget(target: string): string {
  return IS_WINDOWS ? target.replaceAll("\\", "/") : target;
}

/** What lies at a location, without following a link there. */
export function itemAt(location: RawPath): Item | undefined {
  const stats = statsAt(location);
  if (!stats) return undefined;
  if (stats.isFile())
    return {
      kind: stats.mode & 0o100 ? EXECUTABLE : FILE,
      location,
      size: stats.size,
      digest: "",
      modified: stats.mtimeMs,
    };
  if (stats.isSymbolicLink()) {
    const target = onDisk(location, (name) => readlinkSync(name, "latin1"));
    return { kind: LINK, location, size: 0, digest: portableTarget(target) };
  }
  return { kind: stats.isDirectory() ? FOLDER : SPECIAL, location, size: 0, digest: "" };
}

function checkUnchanged({ location, size, modified }: Item, stats: Stats | undefined): void {
  if (!stats?.isFile() || stats.size !== size || stats.mtimeMs !== (modified ?? stats.mtimeMs))
    rejectChange(shown(location));
}

/** Opens a file that must still be what `item` says. A link or a pipe that has taken its place is not read. */
export function openItem(item: Item): number {
  const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
  const descriptor = patiently(() => onDisk(item.location, (name) => openSync(name, flags)));
  try {
    checkUnchanged(item, fstatSync(descriptor));
    return descriptor;
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

/** The buffer through which all files are read. Its content is never needed after a yield, so jobs can share it. */
let scratch: Uint8Array | undefined;

/** Gives a file its digest, and yields the bytes that it has read. `take` gets them too. */
export function* readItem(item: Item, take?: (piece: Uint8Array) => void): Job {
  const hash = startHash();
  const descriptor = openItem(item);
  try {
    const input = seekable(descriptor, item.size, shown(item.location));
    scratch ??= new Uint8Array(PIECE_BYTES);
    for (let offset = 0; offset < item.size; offset += PIECE_BYTES) {
      const piece = scratch.subarray(0, item.size - offset);
      input.read(offset, piece.length, piece, 0);
      hash.update(piece);
      take?.(piece);
      yield piece.length;
    }
    checkUnchanged(item, fstatSync(descriptor));
  } finally {
    closeSync(descriptor);
  }
  item.digest = String.fromCharCode(...hash.digest());
}

export function sizeOf(items: Iterable<Item>): number {
  let size = 0;
  for (const item of items) size += item.size;
  return size;
}

export function sortedPaths(paths: Iterable<string>): string[] {
  return [...paths].sort();
}

/** The size and the hash of a tree whose files have their digests. */
export function fingerprintOf(tree: Tree): Fingerprint {
  const hash = startHash();
  for (const path of sortedPaths(tree.keys())) {
    const { kind, digest } = tree.get(path) as Item;
    hash.update(fromRaw(`${String.fromCharCode(kind)}${path}\0${digest}${kind === LINK ? "\0" : ""}`));
  }
  return { size: sizeOf(tree.values()), sha256: toHex(hash.digest()) };
}

function rejectSize(root: RawPath, limit: string): never {
  throw new DeltaError(
    "TOO_LARGE",
    `The folder ${quoted(root)} is over the format's limit of ${limit}. Split it into parts.`,
  );
}

/** Lists all that lies under a folder but the work of an update, and reads no file. */
export function* listTree(
  root: RawPath,
  lookUp = (path: string): Item | undefined => itemAt(inside(root, path)),
): Job<Tree> {
  const tree: Tree = new Map();
  let [size, pathBytes] = [0, 0];
  for (const folders = [""]; folders.length > 0; ) {
    const folder = folders.pop() as string;
    for (const name of namesIn(inside(root, folder))) {
      const path = childOf(folder, name);
      if (path === WORK_FOLDER) continue;
      const item = lookUp(path) ?? rejectChange(shown(inside(root, path)));
      if (item.kind === SPECIAL)
        throw systemError(
          "EINVAL",
          "a patch cannot carry a socket or a pipe or a device",
          shown(item.location),
        );
      checkSize(item.size, `file ${quoted(item.location)}`);
      size += item.size;
      // Two such trees fit in a listing, with room for the numbers of each entry.
      pathBytes += path.length + item.digest.length + 16;
      if (tree.set(path, item).size > MAX_ENTRIES) rejectSize(root, "500,000 paths");
      if (size > MAX_TREE_BYTES) rejectSize(root, "64 GiB");
      if (pathBytes > MAX_LISTING_BYTES / 2) rejectSize(root, "32 MiB of names");
      if (item.kind === FOLDER) folders.push(path);
      yield;
    }
  }
  return tree;
}

/** Reads each file that has no digest yet, and yields the bytes that it has read. */
export function* readItems(items: Iterable<Item>): Job {
  for (const item of items) {
    if (isFile(item.kind) && item.digest === "") yield* readItem(item);
    yield;
  }
}
