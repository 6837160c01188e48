import { readFileSync } from "node:fs";
import { rejectType } from "../../arguments";

/** The option of the functions that can share their work among threads. */
export interface ThreadOptions {
  /**
   * The most threads that work on a large input. The result is the same for any number. With 1, no thread is started
   * and the least memory is taken. Default: one for each core, up to four, as far as the free memory allows.
   */
  threads?: number;
}

/** More threads would mostly wait for the one that reads and writes for them all. */
const MOST_BY_DEFAULT = 4;
/** macOS fills its memory with caches, which do not count as free. At least this share is taken to be available. */
const MAC_SHARE = 1 / 4;

export function checkThreads({ threads = 1 }: ThreadOptions): void {
  if (typeof threads !== "number") rejectType("threads", "a number", threads);
  if (!Number.isInteger(threads) || threads < 1)
    throw new RangeError(`threads must be a whole number from 1 up, got ${threads}`);
}

/**
 * Under `ulimit -v`, V8 ends the whole process if it cannot reserve the addresses for a new thread. Under `ulimit -d`,
 * a thread may start and then find no memory.
 */
function hasMemoryLimit(): boolean {
  try {
    return /^Max (address space|data size) +\d/m.test(readFileSync("/proc/self/limits", "latin1"));
  } catch {
    return false;
  }
}

/** How many threads to use if each takes `bytes` of memory. */
export function threadCount({ threads }: ThreadOptions, bytes: number): number {
  if (threads === 1 || hasMemoryLimit()) return 1;
  if (threads !== undefined) return threads;
  const os = process.getBuiltinModule("node:os");
  // Unlike the system's figure, that of the process respects a container's limit.
  const free = process.availableMemory?.() ?? os.freemem();
  const available = process.platform === "darwin" ? Math.max(free, MAC_SHARE * os.totalmem()) : free;
  return Math.min(MOST_BY_DEFAULT, os.availableParallelism(), Math.floor(available / bytes));
}
