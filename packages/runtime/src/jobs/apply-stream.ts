import type { Bytes, OwnedBytes } from "../arguments";
import { chunksOf, passOn, toInput } from "./input";
import type { Job, Progress } from "./job";
import { jobStream } from "./job-stream";
import { checkJobOptions, type JobOptions } from "./run-job";

/** Feeds the chunks of a delta or a patch to `apply`, and streams its output. Errors call the input `name`. */
export function applyStream(
  given: Blob | Bytes | ReadableStream<Uint8Array>,
  name: string,
  options: JobOptions,
  apply: (chunks: Job, progress: Progress) => Job,
): ReadableStream<OwnedBytes> {
  checkJobOptions(options);
  const reader = (given as ReadableStream<Uint8Array> | undefined)?.getReader?.();
  const chunks = reader ? chunksOf(() => reader.read(), name) : passOn(toInput(given as Blob | Bytes, name));
  const progress = { done: 0, total: 0 };
  return jobStream(apply(chunks, progress), options, progress, (reason) => {
    // Cancelling ends a read that is still waiting. It rejects if the input has failed, but that has been reported
    // already.
    reader?.cancel(reason).catch(() => {});
  });
}
