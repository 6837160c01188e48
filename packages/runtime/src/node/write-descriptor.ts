import { fsync } from "node:fs";
import { promisify } from "node:util";
import { toBytes } from "../arguments";
import { unlessAborted } from "../jobs/abort";
import { naming } from "./paths";
import { writeAll } from "./pipes";

/** Writes the next bytes of a file. */
export type WriteBytes = (bytes: Uint8Array) => Promise<void>;

/** A large file is flushed in the background after each so many bytes, so that little is left to wait for. */
const FLUSH_BYTES = 1 << 24;

/**
 * Lets `produce` write to a descriptor. Writes happen in the order of their calls, awaited or not, and none is
 * under way when this settles. With `durable`, all is on the disk by then.
 */
export async function writeDescriptor(
  descriptor: number,
  name: string,
  produce: (write: WriteBytes) => Promise<void>,
  { durable, signal }: { durable: boolean; signal?: AbortSignal },
): Promise<void> {
  const flush = (): Promise<void> => naming(name, () => promisify(fsync)(descriptor));
  let writing = Promise.resolve();
  let flushing = Promise.resolve();
  let unflushed = 0;
  let isOver = false;
  const append = async (data: Uint8Array): Promise<void> => {
    const bytes = toBytes(data, "what is written");
    await naming(name, () => writeAll(descriptor, bytes, signal));
    unflushed += bytes.length;
    if (!durable || unflushed < FLUSH_BYTES) return;
    unflushed = 0;
    // A failed flush stays here, to be thrown at the end: the system reports it only once.
    flushing = flushing.then(flush);
    flushing.catch(() => {});
  };
  try {
    await produce((data) => {
      if (isOver) return Promise.reject(new TypeError("write was called after the file had been finished"));
      writing = writing.then(() => append(data));
      const written = unlessAborted(writing, signal);
      // A failure is thrown again at the end, so one that is not awaited must not count as unhandled.
      written.catch(() => {});
      return written;
    });
  } finally {
    isOver = true;
    await writing.catch(() => {});
    await flushing.catch(() => {});
  }
  await writing;
  await flushing;
  if (durable) await flush();
}
