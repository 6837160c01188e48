import { checkOptions } from "@fossildelta/runtime/arguments";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { checkJobOptions, type JobOptions, resultOfJob } from "@fossildelta/runtime/jobs/run-job";
import { checkPath, type Path } from "@fossildelta/runtime/node/paths";
import { toRaw } from "@fossildelta/runtime/node/system-calls";
import type { Fingerprint } from "../format/header";
import { listVersion } from "./folder/create-folder";
import { fingerprintOf, readItems, sizeOf } from "./folder/tree";

/**
 * The size and the hash of a whole folder, as a patch states them for its source and its target.
 * @throws DeltaError `TOO_LARGE`; Node's system errors.
 * @example const isCurrent = (await hashFolder("app")).sha256 === describePatch(patch).target.sha256;
 */
export async function hashFolder(folder: Path, options: JobOptions = {}): Promise<Fingerprint> {
  const root = toRaw(checkPath(folder, "folder"));
  checkOptions(options);
  checkJobOptions(options);
  const progress = { done: 0, total: 0 };
  function* hash(): Job<Fingerprint> {
    const tree = yield* listVersion(root);
    progress.total = sizeOf(tree.values());
    yield* readItems(tree.values());
    return fingerprintOf(tree);
  }
  return resultOfJob(hash(), options, progress);
}
