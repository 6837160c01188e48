import { type Bytes, checkFlag, type OwnedBytes } from "@fossildelta/runtime/arguments";
import { applyStream } from "@fossildelta/runtime/jobs/apply-stream";
import { MAX_SIZE, toBoundedInput } from "@fossildelta/runtime/jobs/input";
import { withResult } from "@fossildelta/runtime/jobs/job";
import { jobStream } from "@fossildelta/runtime/jobs/job-stream";
import { checkJobOptions, type JobOptions } from "@fossildelta/runtime/jobs/run-job";
import { applyInPieces } from "./apply/apply-in-pieces";
import { type ApplyOptions, applyRules } from "./apply/rules";
import { encode } from "./create/encode";
import { type CreateOptions, levelOf } from "./create/levels";

/**
 * Streams the delta that `createDelta` would make, in bounded memory at levels `fast` and `default`.
 * @throws DeltaError `TOO_LARGE` at once for an input of 4 GiB or more. Other faults end the stream.
 * @example await createDeltaStream(oldFile, newFile).pipeTo(upload);
 */
export function createDeltaStream(
  source: Blob | Bytes,
  target: Blob | Bytes,
  options: CreateOptions & JobOptions = {},
): ReadableStream<OwnedBytes> {
  const sourceInput = toBoundedInput(source, "source");
  const targetInput = toBoundedInput(target, "target");
  const job = encode(sourceInput, targetInput, levelOf(options), checkFlag(options.text ?? false, "text"));
  checkJobOptions(options);
  return jobStream(withResult(job), options, { done: 0, total: sourceInput.size + targetInput.size });
}

/**
 * Streams the target of a delta, in bounded memory. A fault, such as a wrong checksum, ends the stream in a
 * `DeltaError`, so do not trust its bytes before its end.
 * @throws DeltaError `TOO_LARGE` at once for a source of 4 GiB or more.
 * @example const blob = await new Response(applyDeltaStream(oldFile, response.body)).blob();
 */
export function applyDeltaStream(
  source: Blob | Bytes,
  delta: Blob | Bytes | ReadableStream<Uint8Array>,
  options: ApplyOptions & JobOptions = {},
): ReadableStream<OwnedBytes> {
  const sourceInput = toBoundedInput(source, "source");
  const rules = applyRules(options, MAX_SIZE);
  return applyStream(delta, "delta", options, (chunks, progress) =>
    applyInPieces(sourceInput, chunks, rules, progress),
  );
}
