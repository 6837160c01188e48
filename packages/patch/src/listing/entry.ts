// A folder patch lists each path that it changes or reads. Paths and link targets are bytes, one in each character.
import { DeltaError } from "@fossildelta/codec";
import { decodeUtf8 } from "@fossildelta/runtime/text/utf8";
import type { PatchDescription } from "../format/header";

/** What a path holds. */
export const NOTHING = 0;
export const FILE = 1;
export const EXECUTABLE = 2;
export const LINK = 3;
export const FOLDER = 4;

/** Where a new file's content comes from: the windows, the old file at its path, or another entry's old or new file. */
export const CODED = 0;
export const KEPT = 1;
export const OLD_COPY = 2;
export const NEW_COPY = 3;

/** The most paths in one tree. A listing covers two trees, so it may have twice as many entries. */
export const MAX_ENTRIES = 500000;
export const MAX_PATH_BYTES = 4095;
/** The limit for the text of a listing, and also for all its paths together when they are written out in full. */
export const MAX_LISTING_BYTES = 2 ** 26;
/** This many bytes of each old file's hash are listed. That is enough for an error to name the file that was edited. */
export const CHECK_BYTES = 2;
/** An update in place keeps its work in a folder of this name, so no tree may have it at its top. */
export const WORK_FOLDER = ".fossildelta-update";

export interface Entry {
  path: string;
  before: number;
  after: number;
  /** For an old file the first bytes of its SHA-256, and for an old link its target. */
  check: string;
  /** The target of a new link. */
  link: string;
  /** Whether the old file is part of the windows' source. */
  isRead: boolean;
  origin: number;
  /** For coded content, by how much it is longer than the old file. For a copy, the index of the other entry. */
  value: number;
}

export interface Listing {
  entries: Entry[];
  /** The number of paths in the whole new tree. */
  targetCount: number;
  /** The sizes of the windows' source and target. */
  readSize: number;
  codedSize: number;
  /** The tree hashes of the listed paths alone, before and after. */
  oldHash: string;
  newHash: string;
}

/** Whether a listing names every path of both versions. Its hashes are then those of the whole trees. */
export function isComplete({ oldHash, newHash }: Listing, { source, target }: PatchDescription): boolean {
  return oldHash === source.sha256 && newHash === target.sha256;
}

/** Whether an entry is listed only because it is needed, or because the listing is complete. */
export function isUnchanged({ before, after, check, link, origin }: Entry): boolean {
  return before === after && (isFile(before) ? origin === KEPT : check === link);
}

export function isFile(kind: number): boolean {
  return kind === FILE || kind === EXECUTABLE;
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

export function childOf(folder: string, name: string): string {
  return folder === "" ? name : `${folder}/${name}`;
}

export function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** A path as people read it. Bytes that are not UTF-8 become U+FFFD. */
export function shown(path: string): string {
  return decodeUtf8(bytesOf(path), true) as string;
}

export function quoted(path: string): string {
  return JSON.stringify(shown(path));
}

export function rejectPath(path: string, reason: string): never {
  throw new DeltaError("UNSAFE_PATH", `The path ${quoted(path)} ${reason}.`);
}
