import { kernelOf } from "../backend/kernel";
import { COPY_DIAGONAL } from "../kernel/copy-stack";
import type { Effort } from "./levels";
import type { Workspace } from "./workspace";

/**
 * From this source size on, offsets take four digits, so a copy must be longer to save bytes. Keys are then longer too.
 */
const WIDE_OFFSETS = 262144;
/** The table of this many samples no longer fits in the second-level cache. */
const MANY_SAMPLES = 65536;
/** A source of this size gets no dense table, which would double the memory of its index. */
const DENSE_LIMIT = 33554432;

function strideBitsFor(sourceSize: number, effort: Effort): number {
  return effort.strideBits + +(sourceSize >= effort.sparseFrom);
}

function bucketBitsFor(size: number, effort: Effort): number {
  const samples = size >> strideBitsFor(size, effort);
  return 32 - Math.clz32(((effort.entries[+(samples >= MANY_SAMPLES)] * samples) >> 4) | 3);
}

/** The bytes of all the tables of a source. */
export function tableBytesFor(size: number, effort: Effort): number {
  return (size < DENSE_LIMIT ? 64 : 32) << bucketBitsFor(size, effort);
}

/** Drives the kernel's matcher over successive windows. */
export class WindowMatcher {
  readonly workspace: Workspace;
  /** The source offset at which the next window most likely begins. */
  resumeAt = 0;
  readonly #effort: Effort;
  #sourceSize = 0;

  constructor(workspace: Workspace, effort: Effort) {
    this.workspace = workspace;
    this.#effort = effort;
  }

  /** Forgets the index, for the source of `size` bytes that the workspace now holds or is about to. */
  changeSource(size: number, resumeAt: number, lowestOffset: number): void {
    this.workspace.memory.words[this.workspace.index >> 2] = 0;
    this.startTarget(size, resumeAt, lowestOffset);
  }

  /**
   * Starts a new target, and keeps the tables that are already filled. Offsets are priced as at least `lowestOffset`.
   */
  startTarget(size: number, resumeAt: number, lowestOffset: number): void {
    const effort = this.#effort;
    const { memory, source, index } = this.workspace;
    const kernel = kernelOf(memory);
    const wide = +(size >= WIDE_OFFSETS);
    this.#sourceSize = size;
    this.resumeAt = resumeAt;
    kernel.selectIndex(
      source,
      size,
      index,
      bucketBitsFor(size, effort),
      strideBitsFor(size, effort),
      effort.keyBytes + 2 * wide,
      size < DENSE_LIMIT ? effort.keyBytes : 0,
    );
    kernel.setEffort(
      effort.overlap[wide],
      effort.maxSkip,
      effort.skipBits,
      effort.patience,
      effort.crowdDoubt,
      effort.diagonalBytes,
      effort.luckyBytes,
      effort.luck,
      lowestOffset,
    );
  }

  /** Fills the copy stack for the window's `length` bytes, and returns the address of the last copy. */
  find(length: number): number {
    const { memory, window, copies, source } = this.workspace;
    memory.words[(copies + COPY_DIAGONAL) >> 2] = source + Math.min(this.resumeAt, this.#sourceSize) - window;
    const top = kernelOf(memory).findCopies(window, length, copies);
    this.resumeAt = window + length + memory.words[(copies + COPY_DIAGONAL) >> 2] - source;
    return top;
  }
}
