// Reading and writing in order. A call that blocks on a pipe could not be aborted, and would keep the process
// alive. So pipes are opened without blocking, and are tried again until they are ready.
import { closeSync, constants, open, openSync, read, write } from "node:fs";
import { setImmediate, setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { unlessAborted } from "../jobs/abort";
import { codeOf } from "./paths";

const { O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY } = constants;

/** One system call writes less than 2 GiB. */
const MAX_WRITE = 1 << 30;
/** A busy pipe is ready again within this many quick tries. After them, each pause is a millisecond longer. */
const QUICK_TRIES = 20;
const LONGEST_PAUSE_MS = 25;

async function whenReady<Result>(
  act: () => Result | Promise<Result>,
  notReady: string,
  signal: AbortSignal | undefined,
): Promise<Result> {
  for (let tries = 0; ; tries++) {
    signal?.throwIfAborted();
    try {
      return await act();
    } catch (error) {
      if (codeOf(error) !== notReady) throw error;
    }
    await (tries < QUICK_TRIES
      ? setImmediate()
      : setTimeout(Math.min(tries - QUICK_TRIES, LONGEST_PAUSE_MS)));
  }
}

export async function writeAll(descriptor: number, bytes: Uint8Array, signal?: AbortSignal): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    const length = Math.min(bytes.length - done, MAX_WRITE);
    const writing = () => promisify(write)(descriptor, bytes, done, length, null);
    done += (await whenReady(writing, "EAGAIN", signal)).bytesWritten;
  }
}

/** Reads what is there into `piece`, and returns how much that was: 0 at the end. */
export async function readSome(descriptor: number, piece: Uint8Array, signal: AbortSignal): Promise<number> {
  const reading = () => promisify(read)(descriptor, piece, 0, piece.length, null);
  return (await whenReady(reading, "EAGAIN", signal)).bytesRead;
}

/** Opens a named pipe once it has a reader. */
export function openPipeToWrite(path: string, signal: AbortSignal | undefined): Promise<number> {
  return whenReady(() => openSync(path, O_WRONLY | O_NONBLOCK), "ENXIO", signal);
}

/**
 * Opens a named pipe once it has a writer. That takes a blocking open, since otherwise a writer that has not come yet
 * looks the same as one that has left.
 */
export async function openPipeToRead(path: string, signal: AbortSignal | undefined): Promise<number> {
  const waiting = promisify(open)(path, O_RDONLY);
  const closeWaiting = (): Promise<void> => waiting.then(closeSync).catch(() => {});
  try {
    await unlessAborted(waiting, signal);
    return openSync(path, O_RDONLY | O_NONBLOCK);
  } catch (error) {
    try {
      // The blocking open cannot be cancelled, but it returns if we open the pipe as a writer ourselves.
      const writer = openSync(path, O_RDWR | O_NONBLOCK);
      waiting.finally(() => closeSync(writer)).catch(() => {});
    } catch {
      // The error that led here says more.
    }
    throw error;
  } finally {
    closeWaiting();
  }
}
