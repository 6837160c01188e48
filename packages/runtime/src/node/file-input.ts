// Reading one file: in any order if it is a regular file, and in order otherwise.
import { close, closeSync, fstatSync, open, openSync, readSync, type Stats, statSync } from "node:fs";
import { promisify } from "node:util";
import type { Input, NextChunk } from "../jobs/input";
import { PIECE_BYTES } from "../jobs/job";
import { isBusy, patiently } from "./busy-files";
import { descriptorAt } from "./destination";
import { naming, renamed, systemError } from "./paths";
import { openPipeToRead, readSome } from "./pipes";
import { onDisk, toRaw } from "./system-calls";

/** An input that has been opened. */
export interface Opened {
  content: Input | NextChunk;
  /** Throws if the input is not what it was when it was opened. */
  checkUnchanged?(): void;
  close(): void;
}

export function rejectChange(path: string): never {
  throw systemError("INPUT_CHANGED", "the file changed while it was read", path);
}

/**
 * A file as an input. Its reads are synchronous, since most come from the page cache, where waiting would cost more
 * than reading.
 */
export function seekable(descriptor: number, size: number, path: string): Input {
  return {
    size,
    read(position, length, into, offset) {
      try {
        for (let done = 0; done < length; ) {
          done +=
            readSync(descriptor, into, offset + done, length - done, position + done) || rejectChange(path);
        }
      } catch (error) {
        throw renamed(error, path);
      }
      return undefined;
    },
  };
}

function regularFile(descriptor: number, stats: Stats, path: string): Opened {
  return {
    content: seekable(descriptor, stats.size, path),
    checkUnchanged() {
      const { size, mtimeMs } = fstatSync(descriptor);
      if (size !== stats.size || mtimeMs !== stats.mtimeMs) rejectChange(path);
    },
    close: () => closeSync(descriptor),
  };
}

function inOrder(descriptor: number, path: string, isOurs: boolean): Opened {
  const piece = new Uint8Array(PIECE_BYTES);
  const stopper = new AbortController();
  let reading: Promise<number> = Promise.resolve(0);
  return {
    async content() {
      reading = naming(path, () => readSome(descriptor, piece, stopper.signal));
      const length = await reading;
      return { done: length === 0, value: piece.subarray(0, length) };
    },
    close() {
      stopper.abort();
      // A read under way must not find its descriptor closed and reused.
      reading.catch(() => {}).then(() => isOurs && close(descriptor, () => {}));
    },
  };
}

function openToRead(path: string): Promise<number> {
  const opening = onDisk(toRaw(path), (name) => promisify(open)(name, "r"));
  return opening.catch((error) => {
    if (!isBusy(error)) throw error;
    return patiently(() => onDisk(toRaw(path), (name) => openSync(name, "r")));
  });
}

export async function openFile(path: string, signal: AbortSignal | undefined): Promise<Opened> {
  const found = onDisk(toRaw(path), (name) => statSync(name));
  if (found.isDirectory()) throw systemError("EISDIR", "is a directory; give a file instead", path);
  // A socket cannot be opened again by its name.
  const inherited = found.isSocket() ? descriptorAt(path) : undefined;
  if (inherited !== undefined) return inOrder(inherited, path, false);
  const descriptor = await (found.isFIFO() ? openPipeToRead(path, signal) : openToRead(path));
  const stats = fstatSync(descriptor);
  // The files of /proc and /sys take no space and report a wrong size, so they are read in order, as a pipe is.
  const isMadeUp = stats.blocks === 0 && stats.size <= PIECE_BYTES;
  return stats.isFile() && !isMadeUp ? regularFile(descriptor, stats, path) : inOrder(descriptor, path, true);
}
