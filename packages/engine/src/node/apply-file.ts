import { DeltaError } from "@fossildelta/codec";
import { rejectType } from "@fossildelta/runtime/arguments";
import { MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import { type Job, type Progress, withResult } from "@fossildelta/runtime/jobs/job";
import { runJob, type Write } from "@fossildelta/runtime/jobs/run-job";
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

const EXPECTATION = /^(?:(?:sha256|sha3-256):[0-9a-f]{64}|sha1:[0-9a-f]{40})$/i;

function checkExpectation(expect: string): void {
  if (typeof expect !== "string") rejectType("expect", "a string", expect);
  if (!EXPECTATION.test(expect)) {
    throw new RangeError(
      `expect must be sha256: or sha3-256: and 64 hex digits, or sha1: and 40, got ${expect}`,
    );
  }
}

/** Lets the target's last piece through only if the hash holds. */
async function expecting(expect: string, progress: Progress, write: Write): Promise<Write> {
  const [algorithm] = expect.split(":");
  const hash = (await import("node:crypto")).createHash(algorithm);
  return (piece) => {
    hash.update(piece);
    const found = progress.done === progress.total ? `${algorithm}:${hash.digest("hex")}` : expect;
    if (found !== expect)
      throw new DeltaError("CHECKSUM_MISMATCH", `Expected a target with ${expect}, found ${found}.`);
    return write(piece);
  };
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
    if (expect !== undefined) checkExpectation(expect);
    if (deltas.length === 0) throw new RangeError("delta must hold one delta or more, got none");
    const progress = { done: 0, total: 0 };
    const job = applyInPieces(
      await sourceInput.inAnyOrder(signal),
      await openChain(deltas, signal),
      rules,
      progress,
    );
    return async (write) =>
      runJob(job, expect ? await expecting(expect.toLowerCase(), progress, write) : write, options, progress);
  });
}
