import { rejectType } from "../arguments";
import { isOutput, type Job, type Progress } from "./job";

/** Options of the functions for streams and files. */
export interface JobOptions {
  /** Stops the work, which then fails with the signal's reason. */
  signal?: AbortSignal;
  /** Called as the work goes on, and last with `done` equal to `total`. */
  onProgress?: (progress: Progress) => void;
}

/** Takes the next bytes of some output. They may be overwritten once it is done. */
export type Write = (bytes: Uint8Array) => Promise<void> | void;

type Platform = { setImmediate?: (resume: (value?: unknown) => void) => unknown };

/** Work goes on for this long before the event loop gets a turn. */
const TURN_MS = 30;

export function checkJobOptions({ signal, onProgress }: JobOptions): void {
  if (signal !== undefined && typeof signal?.aborted !== "boolean")
    rejectType("signal", "an AbortSignal", signal);
  if (onProgress !== undefined && typeof onProgress !== "function")
    rejectType("onProgress", "a function", onProgress);
}

/** Runs a job that may wait. A read is always awaited, even after an abort, as it writes into the job's memory. */
export async function runJob(
  job: Job,
  write: Write,
  { signal, onProgress }: JobOptions,
  progress: Progress,
): Promise<void> {
  let reported = 0;
  let turnStart = Date.now();
  for (const step of job) {
    if (typeof step === "number") progress.done += step;
    else if (isOutput(step)) await write(step);
    else if (step) await step;
    if (progress.done > reported) onProgress?.({ ...progress });
    reported = progress.done;
    if (Date.now() - turnStart > TURN_MS) {
      // A timer waits a millisecond or more, so it serves only where there is nothing quicker.
      await new Promise((resume) => ((globalThis as Platform).setImmediate ?? setTimeout)(resume));
      turnStart = Date.now();
    }
    if (signal?.aborted) throw signal.reason;
  }
  if (reported === 0) onProgress?.({ ...progress });
}

/** `runJob` for a job that puts nothing out, and returns a result. */
export async function resultOfJob<Result>(
  job: Job<Result>,
  options: JobOptions,
  progress: Progress = { done: 0, total: 0 },
): Promise<Result> {
  let result: Result | undefined;
  function* keeping(): Job {
    result = yield* job;
  }
  await runJob(keeping(), () => {}, options, progress);
  return result as Result;
}
