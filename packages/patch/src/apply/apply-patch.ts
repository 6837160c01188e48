import { type Bytes, type OwnedBytes, toBytes } from "@fossildelta/runtime/arguments";
import { borrowedInput, passOn } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { checkJobOptions, type JobOptions, runJob } from "@fossildelta/runtime/jobs/run-job";
import { MEMORY_LIMIT, targetLimit } from "@fossildelta/runtime/target-limit";
import { PatchReader } from "../format/patch-reader";
import { hashBytes } from "../hashing/hash-bytes";
import { checkSource, checkTarget, readHeaderFor } from "./checks";
import { decodeWindows } from "./decode-windows";

/** Options of the functions that apply a patch. */
export interface ApplyPatchOptions extends JobOptions {
  /** The largest target to accept, in bytes. Default: 1 GiB in memory, the format's limit for streams and files. */
  maxTargetSize?: number;
}

/**
 * Makes the target of a patch. Source and target are both checked against their SHA-256.
 * @throws DeltaError `WRONG_SOURCE`, `ALREADY_APPLIED`, `NOT_A_PATCH`, `TRUNCATED`, `PATCH_DAMAGED`, `TRAILING_DATA`,
 * `UNSUPPORTED_VERSION` or `TOO_LARGE`.
 * @example const next = await applyPatch(current, patch);
 */
export async function applyPatch(
  source: Bytes,
  patch: Bytes,
  options: ApplyPatchOptions = {},
): Promise<OwnedBytes> {
  const sourceBytes = toBytes(source, "source");
  const sourceInput = borrowedInput(sourceBytes, "source");
  const reader = new PatchReader(passOn(borrowedInput(toBytes(patch, "patch"), "patch")));
  const limit = targetLimit(options, MEMORY_LIMIT);
  checkJobOptions(options);
  const progress = { done: 0, total: 0 };
  let target = new Uint8Array(0);

  function* apply(): Job {
    const header = yield* readHeaderFor("file", reader, limit);
    checkSource(header, yield* hashBytes(sourceBytes));
    progress.total = header.target.size;
    yield* decodeWindows(reader, sourceInput, progress.total);
    yield* reader.end();
    checkTarget(header.target, (yield* hashBytes(target)).sha256);
  }
  const write = (piece: Uint8Array): void => {
    // The target is allocated only when its first bytes arrive, so that a bare header cannot cost much memory.
    if (progress.done === 0) target = new Uint8Array(progress.total);
    target.set(piece, progress.done);
    progress.done += piece.length;
  };
  await runJob(apply(), write, options, progress);
  return target;
}
