import type { Input } from "@fossildelta/runtime/jobs/input";
import { kernelOf } from "../backend/kernel";
import { COPY_DIAGONAL } from "../kernel/copy-stack";
import type { Effort } from "./levels";
import { Workspace } from "./workspace";

/** From this size on, offsets take four digits, and a copy must be longer to pay. So keys are, too. */
const WIDE_OFFSETS = 1 << 18;
/** A table of more buckets than this misses the cache, so it is filled more tightly. */
const CACHED_BUCKETS = 1 << 14;

function strideBitsFor(sourceSize: number, effort: Effort): number {
  return effort.strideBits + +(sourceSize >= effort.sparseFrom);
}

function bucketBitsFor(samples: number): number {
  const buckets = samples >> 2 < CACHED_BUCKETS ? samples >> 2 : (3 * samples) >> 4;
  return 32 - Math.clz32(buckets | 3);
}

/** Drives the kernel's matcher over successive windows, on a workspace of its own. */
export class WindowMatcher {
  readonly workspace: Workspace;
  /** The source offset at which the next window most likely begins. */
  resumeAt = 0;
  readonly #effort: Effort;
  #sourceSize = 0;
  #lowestOffset = 0;

  constructor(
    source: Input,
    windowBytes: number,
    effort: Effort,
    sourceSize: number = source.size,
    extraBytes = 0,
  ) {
    this.#effort = effort;
    const tableBytes = 32 << bucketBitsFor(sourceSize >> strideBitsFor(sourceSize, effort));
    this.workspace = new Workspace(source, windowBytes, sourceSize, tableBytes, extraBytes);
    this.changeSource(sourceSize, 0, 0);
  }

  /** Forgets the index. The source is at most the first's size, and its offsets cost at least what `lowestOffset` does. */
  changeSource(size: number, resumeAt: number, lowestOffset: number): void {
    this.#sourceSize = size;
    this.resumeAt = resumeAt;
    this.#lowestOffset = lowestOffset;
    this.workspace.memory.view.setFloat64(this.workspace.index, 0);
  }

  /** Fills the copy stack for the window's `length` bytes, and returns the address of the last copy. */
  find(length: number): number {
    const effort = this.#effort;
    const sourceSize = this.#sourceSize;
    const { memory, window, copies, source, index } = this.workspace;
    const kernel = kernelOf(memory);
    const strideBits = strideBitsFor(sourceSize, effort);
    const keyBytes = effort.keyBytes + (sourceSize < WIDE_OFFSETS ? 0 : 2);
    kernel.selectSource(
      source,
      sourceSize,
      index,
      bucketBitsFor(sourceSize >> strideBits),
      strideBits,
      keyBytes,
    );
    kernel.setEffort(effort.overlap, effort.maxSkip, effort.patience, this.#lowestOffset);
    memory.words[(copies + COPY_DIAGONAL) >> 2] = source + Math.min(this.resumeAt, sourceSize) - window;
    const top = kernel.findCopies(window, length, copies);
    this.resumeAt = window + length + memory.words[(copies + COPY_DIAGONAL) >> 2] - source;
    return top;
  }
}
