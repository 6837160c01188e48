// The one way from a raw path to the file system, so that what differs between platforms is handled once.
import { isUtf8 } from "node:buffer";
import {
  lstatSync,
  type PathLike,
  readdirSync,
  realpathSync,
  renameSync,
  type Stats,
  statSync,
} from "node:fs";

export const IS_WINDOWS = process.platform === "win32";

/** A path with one character for each of its bytes, since a name need not be UTF-8. */
export type RawPath = string;

export const toRaw = (path: string): RawPath => Buffer.from(path).toString("latin1");
export const fromRaw = (path: RawPath): Buffer => Buffer.from(path, "latin1");

const ELECTRON_ARCHIVE = /\.asar[/\\]*$/i;

/** A string wherever one can stand for the bytes. Node lifts Windows' limit of 260 characters only for strings. */
export function systemPath(path: RawPath): PathLike {
  if (!/[\x80-\xff]/.test(path)) return path;
  const bytes = fromRaw(path);
  return isUtf8(bytes) ? bytes.toString() : bytes;
}

/**
 * Makes a call of `node:fs` on a path. Electron shows an `.asar` file as a folder unless `process.noAsar` is set. It
 * looks at that when a call starts, so the flag is set for no longer than that, and the app's own calls never see it.
 */
export function onDisk<Result>(path: RawPath, call: (path: PathLike) => Result): Result {
  if (!ELECTRON_ARCHIVE.test(path)) return call(systemPath(path));
  const electron = process as { noAsar?: boolean };
  const [wasSet, before] = ["noAsar" in electron, electron.noAsar];
  electron.noAsar = true;
  try {
    return call(systemPath(path));
  } finally {
    if (wasSet) electron.noAsar = before;
    else delete electron.noAsar;
  }
}

/** As `onDisk`, for a call on two paths. */
export function onBoth(from: RawPath, to: RawPath, call: (from: PathLike, to: PathLike) => void): void {
  onDisk(from, (first) => onDisk(to, (second) => call(first, second)));
}

export function move(from: RawPath, to: RawPath): void {
  onBoth(from, to, renameSync);
}

/** What lies at a path, without following a link there. */
export function statsAt(path: RawPath): Stats | undefined {
  return onDisk(path, (name) => lstatSync(name, { throwIfNoEntry: false }));
}

/** What a path leads to, through any links. */
export function statsBehind(path: RawPath): Stats | undefined {
  return onDisk(path, (name) => statSync(name, { throwIfNoEntry: false }));
}

export function namesIn(folder: RawPath): string[] {
  return onDisk(folder, (name) => readdirSync(name, "latin1"));
}

export function realPath(path: RawPath): RawPath {
  return onDisk(path, (name) => realpathSync.native(name, "latin1"));
}

/** Makes a call that is allowed to fail. Returns whether it has succeeded. */
export function succeeds(call: () => unknown): boolean {
  try {
    call();
    return true;
  } catch {
    return false;
  }
}
