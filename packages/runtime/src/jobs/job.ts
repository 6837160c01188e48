// Long work is written once, as a generator, and run by a plain loop for bytes in memory or by an
// asynchronous one for streams and files.

/** How far a job has come, in bytes. */
export interface Progress {
  done: number;
  total: number;
}

/** A job reads or passes on this many bytes at a time. Between two pieces it can report progress or be stopped. */
export const PIECE_BYTES = 1048576;

/**
 * What a job hands to its driver: a read to wait for, output, or the bytes of work just done.
 * Output may be overwritten once the job goes on.
 */
type Step = Promise<void> | Uint8Array | number | undefined;
export type Job<Result = void> = Generator<Step, Result, void>;

export function isOutput(step: Step): step is Uint8Array {
  return ArrayBuffer.isView(step);
}

/** Runs a job, and then yields the bytes that it returns as its last output. */
export function* withResult(job: Job<Uint8Array>): Job {
  yield yield* job;
}

export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    joined.set(chunk, offset);
    offset += chunk.length;
  }
  return joined;
}

/**
 * Runs a job whose inputs never wait. Returns all its output joined together, followed by the bytes that it returns.
 */
export function runToEnd(job: Job<Uint8Array<ArrayBuffer>>): Uint8Array<ArrayBuffer> {
  const chunks: Uint8Array[] = [];
  let step = job.next();
  for (; !step.done; step = job.next()) if (isOutput(step.value)) chunks.push(step.value);
  return chunks.length === 0 ? step.value : joinBytes([...chunks, step.value]);
}

/** Runs a job that neither waits nor puts anything out, and returns its result. */
export function resultOf<Result>(job: Job<Result>): Result {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}

/** Gives a job's output to `take` instead of putting it out. */
export function* divert(job: Job, take: (bytes: Uint8Array) => void): Job {
  for (const step of job) {
    if (isOutput(step)) take(step);
    yield isOutput(step) ? undefined : step;
  }
}

/** Waits for a promise, and returns its value. */
export function* awaited<Value>(promise: Promise<Value>): Job<Value> {
  let result: Value | undefined;
  yield promise.then((value) => {
    result = value;
  });
  return result as Value;
}
