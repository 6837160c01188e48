import { DeltaError } from "@fossildelta/codec";
import type { Input } from "@fossildelta/runtime/jobs/input";
import { acquireMemory, after, lendMemory, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { builderOf } from "../backend/builder";
import { FIRST_FREE } from "../backend/digit-tables";
import { kernelOf } from "../backend/kernel";
import { INDEX_HEAD } from "../kernel/source-index";

/** The target passes through in windows of this size, which stay in the cache while they are searched. */
export const WINDOW_BYTES = 1048576;
/** Up to this many bytes of a delta may stay in work memory while the next window is written. */
export const GATHERED_BYTES = 2097152;

/** How a job that reads `source` obtains its memory. */
export function memoryFor(source: Input): (size: number) => WorkMemory {
  return source.bytes ? acquireMemory : lendMemory;
}

/** Work memory, laid out for one job: a window of the target, its copies, the delta, the source, its index. */
export class Workspace {
  readonly memory: WorkMemory;
  readonly window: number = FIRST_FREE;
  readonly copies: number;
  readonly output: number;
  readonly source: number;
  /** A head, then tables that are aligned to cache lines. */
  readonly index: number;
  /** Room for what else a search needs. */
  readonly extra: number;

  /**
   * `obtain` supplies the memory. `skippedBytes` moves the source further on, past other sources in the same memory.
   */
  constructor(
    obtain: (size: number) => WorkMemory,
    windowBytes: number,
    sourceBytes: number,
    tableBytes: number,
    extraBytes = 0,
    skippedBytes = 0,
  ) {
    this.copies = after(this.window, windowBytes);
    this.output = after(this.copies, 4 * windowBytes + 64);
    this.source =
      after(this.output, windowBytes + 64 + (windowBytes < WINDOW_BYTES ? 0 : GATHERED_BYTES)) + skippedBytes;
    this.index = after(this.source, sourceBytes);
    this.extra = after(this.index + INDEX_HEAD, tableBytes);
    this.memory = obtain(after(this.extra, extraBytes));
  }

  /** What the window's `length` bytes, which stand at `offset` in the target, add to its checksum. */
  sumWindow(offset: number, length: number): number {
    // A window may start inside a word of the checksum. The previous window has summed that word's first bytes, so
    // zeros replace them here.
    this.memory.view.setInt32(this.window - 4, 0);
    return builderOf(this.memory).sumWords(this.window - (offset & 3), this.window + length);
  }

  /**
   * Checks that `length` bytes at `address`, which stand at `offset` in an input, are UTF-8. Unless they
   * end the input, a cut character may end them; the length without it is returned.
   */
  textLength(address: number, length: number, offset: number, size: number, name: string): number {
    const valid = kernelOf(this.memory).skipText(address, address + length) - address;
    if (length - valid <= (offset + length === size ? 0 : 3)) return valid;
    const message = `Expected the ${name} to be UTF-8, found other data at byte ${offset + valid}. Make a binary delta instead.`;
    throw new DeltaError("INVALID_TEXT", message);
  }
}
