import { fstatSync, writeFileSync } from "node:fs";
import { reportFailure } from "../failures/report-failure";

/**
 * Ends the run, since nothing more can be written. It is not an error if the reader has closed the pipe, as `head`
 * does.
 */
export function stopWriting(error: NodeJS.ErrnoException): never {
  if (error.code !== "EPIPE") reportFailure(Object.assign(error, { path: "standard output" }));
  process.exit();
}

/**
 * Whether Node's own stream for a descriptor can be trusted. For a regular file it ignores short writes, and for a
 * block device it drops all data.
 */
export function hasSoundStream(descriptor: 0 | 1): boolean {
  const stats = fstatSync(descriptor);
  return !stats.isFile() && !stats.isBlockDevice();
}

export async function writeStandardOutput(data: Uint8Array | string): Promise<void> {
  // On failure the promise stays open: the stream's error handler ends the process.
  if (hasSoundStream(1))
    return new Promise((resolve) => process.stdout.write(data, (error) => error || resolve()));
  try {
    writeFileSync(1, data);
  } catch (error) {
    stopWriting(error as NodeJS.ErrnoException);
  }
}
