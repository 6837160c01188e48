import { type Bytes, type OwnedBytes, toBytes } from "@fossildelta/runtime/arguments";
import { toBoundedInput } from "@fossildelta/runtime/jobs/input";
import { type Job, joinBytes } from "@fossildelta/runtime/jobs/job";
import { checkJobOptions, type JobOptions, runJob } from "@fossildelta/runtime/jobs/run-job";
import { hashBytes } from "../hashing/hash-bytes";
import { encodeFile } from "./encode-file";
import { levelOf, type PatchLevel } from "./levels";

/** Options of the functions that create a patch. */
export interface CreatePatchOptions extends JobOptions {
  /** Default: `"default"`. */
  level?: PatchLevel;
}

/**
 * Makes a patch that turns `source` into `target`. The same inputs give the same bytes on every platform.
 * @throws DeltaError `TOO_LARGE` for an input of 4 GiB or more.
 * @example const patch = await createPatch(previous, next, { level: "max" });
 */
export async function createPatch(
  source: Bytes,
  target: Bytes,
  options: CreatePatchOptions = {},
): Promise<OwnedBytes> {
  const sourceBytes = toBytes(source, "source");
  const targetBytes = toBytes(target, "target");
  const sourceInput = toBoundedInput(sourceBytes, "source");
  const targetInput = toBoundedInput(targetBytes, "target");
  const level = levelOf(options);
  checkJobOptions(options);

  function* create(): Job {
    const hashes = { source: yield* hashBytes(sourceBytes), target: yield* hashBytes(targetBytes) };
    yield* encodeFile(sourceInput, targetInput, hashes, { level });
  }
  const chunks: Uint8Array[] = [];
  await runJob(create(), (chunk) => void chunks.push(chunk), options, { done: 0, total: targetInput.size });
  return joinBytes(chunks);
}
