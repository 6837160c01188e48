import type { Job, Progress } from "./job";
import { type JobOptions, runJob } from "./run-job";

/** A job's output as a stream. It works only while a chunk is asked for. `onEnd` is called however it ends. */
export function jobStream(
  job: Job,
  options: JobOptions,
  progress: Progress,
  onEnd?: (reason?: unknown) => void,
): ReadableStream<Uint8Array<ArrayBuffer>> {
  const { signal, onProgress } = options;
  const stopper = new AbortController();
  let controller: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>;
  let resume: (() => void) | undefined;

  const end = (reason?: unknown): void => {
    signal?.removeEventListener("abort", abort);
    stopper.abort(reason);
    resume?.();
    onEnd?.(reason);
  };
  const fail = (reason: unknown): void => {
    controller.error(reason);
    end(reason);
  };
  const abort = (): void => fail(signal?.reason);
  const write = (bytes: Uint8Array): Promise<void> | undefined => {
    if (bytes.length === 0 || stopper.signal.aborted) return undefined;
    return new Promise((resolve) => {
      resume = resolve;
      controller.enqueue(new Uint8Array(bytes));
    });
  };
  const run = async (): Promise<void> => {
    resume = () => {};
    await runJob(job, write, { signal: stopper.signal, onProgress }, progress);
    controller.close();
    end();
  };

  return new ReadableStream(
    {
      start(given) {
        controller = given;
        if (signal?.aborted) abort();
        else signal?.addEventListener("abort", abort);
      },
      pull: () => (resume ? resume() : void run().catch(fail)),
      cancel: end,
    },
    { highWaterMark: 0 },
  );
}
