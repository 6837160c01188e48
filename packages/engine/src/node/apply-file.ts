import { MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import { type Job, withResult } from "@fossildelta/runtime/jobs/job";
import { runJob } from "@fossildelta/runtime/jobs/run-job";
import { checkExpectation, expecting } from "@fossildelta/runtime/node/expectation";
import { type FileOptions, type FileOutput, runFileJob } from "@fossildelta/runtime/node/file-job";
import { type FileInput, JobInput } from "@fossildelta/runtime/node/job-input";
import { applyInPieces } from "../apply/apply-in-pieces";
import { type ApplyOptions, applyRules } from "../apply/rules";
import { compose } from "../compose/compose";

/** Options of `applyDeltaFile`. */
export interface ApplyFileOptions extends ApplyOptions, FileOptions {
  /** The target's hash, as `sha256:`, `sha3-256:` or `sha1:` and hex digits. Another is a `CHECKSUM_MISMATCH`. */
  expect?: string;
}

async function openChain(deltas: readonly JobInput[], signal: AbortSignal | undefined): Promise<Job> {
  if (deltas.length === 1) return deltas[0].inOrder(signal);
  const opened = [];
  for (const delta of deltas) opened.push(await delta.inAnyOrder(signal));
  return withResult(compose(opened, false));
}

/**
 * Writes the target of a delta, or of a chain of deltas, in bounded memory. It replaces a file, which may be
 * the source, only once it is complete and checked.
 * @throws DeltaError as `applyDelta` does; Node's system errors; an error with the code `INPUT_CHANGED`.
 * @example await applyDeltaFile("app.img", ["v2.delta", "v3.delta"], "app.img");
 */
export async function applyDeltaFile(
  source: FileInput,
  delta: FileInput | readonly FileInput[],
  target: FileOutput,
  options: ApplyFileOptions = {},
): Promise<void> {
  const sourceInput = new JobInput(source, "source");
  const deltas = (Array.isArray(delta) ? delta : [delta]).map((value) => new JobInput(value, "delta"));
  await runFileJob([sourceInput, ...deltas], target, options, async () => {
    const rules = applyRules(options, MAX_SIZE);
    const { expect, signal } = options;
    checkExpectation(expect);
    if (deltas.length === 0) throw new RangeError("delta must hold one delta or more, got none");
    const progress = { done: 0, total: 0 };
    const job = applyInPieces(
      await sourceInput.inAnyOrder(signal),
      await openChain(deltas, signal),
      rules,
      progress,
    );
    return async (write) => runJob(job, await expecting(expect, progress, write), options, progress);
  });
}
