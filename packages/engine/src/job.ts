// The encoder is written once, as a generator, and run by a plain loop for bytes in memory or by an
// asynchronous one for streams and files.
import { copyBytes } from "./copy-bytes";

/** The format's limit for a source or a target. */
export const MAX_SIZE = 0xffffffff;

/** Bytes that can be read in any order. */
export interface Input {
  readonly size: number;
  /** Fills `into` from `offset` on. Returns a promise only if it has to wait. */
  read(position: number, length: number, into: Uint8Array, offset: number): Promise<void> | undefined;
}

/**
 * What a job hands to its driver: a read to wait for, output, or the bytes of work just done.
 * Output may be overwritten once the job goes on.
 */
export type Step = Promise<void> | Uint8Array | number | undefined;
export type Job<Result = void> = Generator<Step, Result, void>;

export class MemoryInput implements Input {
  readonly size: number;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.size = bytes.length;
  }

  read(position: number, length: number, into: Uint8Array, offset: number): undefined {
    copyBytes(this.bytes, position, length, into, offset);
  }
}

/** Runs a job whose inputs never wait, and joins its output. What it returns is the last of that output. */
export function runToEnd(job: Job<Uint8Array<ArrayBuffer>>): Uint8Array<ArrayBuffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let step = job.next();
  for (; !step.done; step = job.next()) {
    if (step.value instanceof Uint8Array) {
      chunks.push(step.value);
      size += step.value.length;
    }
  }
  if (size === 0) return step.value;
  const joined = new Uint8Array(size + step.value.length);
  let offset = 0;
  for (const chunk of [...chunks, step.value]) {
    joined.set(chunk, offset);
    offset += chunk.length;
  }
  return joined;
}

const SLICE_STEPS = 1 << 20;

/** Runs `count` quick steps, with pauses in which other work can run. */
export function* inSlices(count: number, run: (from: number, to: number) => void): Job {
  for (let from = 0; from < count; from += SLICE_STEPS) {
    run(from, Math.min(from + SLICE_STEPS, count));
    yield 0;
  }
}
