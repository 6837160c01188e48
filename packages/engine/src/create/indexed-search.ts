import { enterKernel } from "../backend/kernel";
import type { Input, Job } from "../job";
import { COPY_DIAGONAL } from "../kernel/copy-stack";
import type { Effort } from "./levels";
import { loadSource } from "./load-source";
import type { Search } from "./search";
import { Workspace } from "./workspace";

/** The target passes through in windows of this size, which stay in the cache while they are searched. */
export const WINDOW_BYTES = 2 ** 20;
/** Below this size, sampling twice as densely costs next to nothing. */
const SMALL_SOURCE = 2 ** 14;
/** Above this size, sampling half as densely loses little and keeps the table in the cache for longer. */
const LARGE_SOURCE = 2 ** 22;
/** A table of more buckets than this misses the cache, so it is filled more tightly. */
const CACHED_BUCKETS = 2 ** 14;

function strideBitsFor(sourceSize: number, effort: Effort): number {
  return effort.strideBits - +(sourceSize < SMALL_SOURCE) + +(sourceSize > LARGE_SOURCE);
}

function bucketBitsFor(samples: number): number {
  const buckets = samples >> 2 < CACHED_BUCKETS ? samples >> 2 : (3 * samples) >> 4;
  return 32 - Math.clz32(buckets | 3);
}

/** Levels `fast` and `default`. */
export class IndexedSearch implements Search {
  readonly workspace: Workspace;
  readonly windowBytes: number;
  private readonly source: Input;
  private readonly text: boolean;
  private readonly effort: Effort;
  private readonly strideBits: number;
  private readonly bucketBits: number;
  /** The source offset minus the target offset of the last long copy. */
  private diagonal = 0;

  constructor(source: Input, targetSize: number, effort: Effort, text: boolean) {
    this.source = source;
    this.text = text;
    this.effort = effort;
    this.windowBytes = Math.min(targetSize, WINDOW_BYTES);
    this.strideBits = strideBitsFor(source.size, effort);
    this.bucketBits = bucketBitsFor(source.size >> this.strideBits);
    this.workspace = new Workspace(this.windowBytes, source.size, 16 << this.bucketBits);
    this.workspace.machine.view.setInt32(this.workspace.index, 0);
  }

  prepare(): Job {
    return loadSource(this.source, this.workspace, this.text);
  }

  *find(offset: number, length: number): Job<number> {
    yield length;
    return this.findAtOnce(offset, length);
  }

  findAtOnce(offset: number, length: number): number {
    const { machine, window, copies, source, index } = this.workspace;
    const kernel = enterKernel(machine);
    const resumed = Math.min(offset + this.diagonal, this.source.size);
    machine.view.setInt32(copies + COPY_DIAGONAL, source + resumed - window, true);
    kernel.selectSource(source, this.source.size, index, this.bucketBits, this.strideBits);
    kernel.setEffort(this.effort.overlap, this.effort.maxSkip, 0);
    const top = kernel.findCopies(window, length, copies);
    this.diagonal = machine.view.getInt32(copies + COPY_DIAGONAL, true) + window - source - offset;
    return top;
  }
}
