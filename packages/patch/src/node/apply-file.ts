import { type Input, MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import { divert, type Job, type Progress } from "@fossildelta/runtime/jobs/job";
import { resultOfJob, runJob } from "@fossildelta/runtime/jobs/run-job";
import { checkExpectation, checkFound, expecting } from "@fossildelta/runtime/node/expectation";
import {
  checkFileOptions,
  type FileOptions,
  type FileOutput,
  runFileJob,
} from "@fossildelta/runtime/node/file-job";
import { type FileInput, JobInput } from "@fossildelta/runtime/node/job-input";
import { checkPath, type Path } from "@fossildelta/runtime/node/paths";
import { Spool } from "@fossildelta/runtime/node/spool";
import { targetLimit } from "@fossildelta/runtime/target-limit";
import type { ApplyPatchOptions } from "../apply/apply-patch";
import { checkSource, readHeaderFor, sealed } from "../apply/checks";
import { decodeWindows } from "../apply/decode-windows";
import { MAX_TREE_BYTES, type PatchDescription } from "../format/header";
import { hashInput } from "../hashing/hash-input";
import { startHash } from "../hashing/start-hash";
import { type Link, readChain } from "./chain";
import { FolderUpdate } from "./folder/apply-folder";
import { folderNamedBy } from "./is-folder";

/** Options of `applyPatchFile`. */
export interface ApplyPatchFileOptions extends ApplyPatchOptions, FileOptions {
  /**
   * The target's hash, as `sha256:`, `sha3-256:` or `sha1:` and hex digits. Another is a `CHECKSUM_MISMATCH`.
   * A folder takes only `sha256:`, and its result must then be exactly that version.
   */
  expect?: string;
}

/**
 * Applies the patches in turn, and puts out the last result. Each earlier result is kept in a spool, as the next
 * patch's source.
 */
function* applyChain(source: Input, links: readonly Link[], progress: Progress): Job {
  const spools: Spool[] = [];
  progress.total = links.reduce((sum, { target }) => sum + target.size, 0);
  try {
    let input = source;
    for (const link of links) {
      const job = link.named(
        sealed(decodeWindows(link.reader, input, link.target.size), link.reader, link.target, startHash()),
      );
      if (link === links.at(-1)) return yield* job;
      const spool = new Spool();
      spools.push(spool);
      yield* divert(job, (piece) => spool.add(piece));
      input = spool.finish();
      if (spools.length > 1) spools.shift()?.close();
    }
  } finally {
    for (const spool of spools) spool.close();
  }
}

/**
 * Opens the patches and reads their headers. An expected `sha256:` is compared at once with the target that the last
 * header states.
 */
async function openChain(
  patches: readonly JobInput[],
  kind: PatchDescription["kind"],
  options: ApplyPatchFileOptions,
): Promise<Link[]> {
  const limit = targetLimit(options, kind === "folder" ? MAX_TREE_BYTES : MAX_SIZE);
  const { expect, signal } = options;
  checkExpectation(expect);
  if (kind === "folder" && expect && !isSha256(expect))
    throw new RangeError(`expect must be a sha256: for a folder, got ${expect}`);
  if (patches.length === 0) throw new RangeError("patch must hold one patch or more, got none");
  const opened: Job[] = [];
  for (const each of patches) opened.push(await each.inOrder(signal));
  const links = await resultOfJob(
    readChain(opened, (reader) => readHeaderFor(kind, reader, limit)),
    { signal },
  );
  if (isSha256(expect)) checkFound(expect as string, `sha256:${links[links.length - 1].target.sha256}`);
  return links;
}

function isSha256(expect: string | undefined): boolean {
  return /^sha256:/i.test(expect ?? "");
}

async function applyToFolder(
  source: string,
  patches: readonly JobInput[],
  target: FileOutput | null,
  options: ApplyPatchFileOptions,
): Promise<boolean> {
  try {
    checkFileOptions(options);
    const update = new FolderUpdate(source, await openChain(patches, "folder", options), options);
    return await (target === null
      ? update.check()
      : update.writeTo(checkPath(target as Path, "the new folder")));
  } finally {
    for (const patch of patches) patch.close();
  }
}

/**
 * Writes the target of a patch, or of a chain of patches, in bounded memory. The source is a file or a folder, and
 * `target` may be the same path. Nothing changes until the whole result has been checked. With `null` for `target` it
 * only checks, and then a folder must be exactly the source.
 * @returns `isExact`, which is false if a folder may hold other files than the patch's target, or changed ones.
 * @throws DeltaError as `applyPatch` does, and `UNSAFE_PATH`; Node's system errors; the codes `INPUT_CHANGED` and `EBUSY`.
 * @example await applyPatchFile("app", "update.patch", "app", { expect: release.hash });
 */
export async function applyPatchFile(
  source: FileInput,
  patch: FileInput | readonly FileInput[],
  target: FileOutput | null,
  options: ApplyPatchFileOptions = {},
): Promise<{ isExact: boolean }> {
  const folder = folderNamedBy(source);
  const patches = (Array.isArray(patch) ? patch : [patch]).map((value) => new JobInput(value, "patch"));
  if (folder !== undefined) return { isExact: await applyToFolder(folder, patches, target, options) };
  const sourceInput = new JobInput(source, "source");
  await runFileJob([sourceInput, ...patches], target === null ? () => {} : target, options, async () => {
    const { expect, signal } = options;
    const input = await sourceInput.inAnyOrder(signal);
    const links = await openChain(patches, "file", options);
    const ends = { source: links[0].source, target: links[links.length - 1].target };
    checkSource(ends, await resultOfJob(hashInput(input, startHash()), { signal }));
    const progress = { done: 0, total: 0 };
    return async (write) =>
      runJob(
        applyChain(input, links, progress),
        await expecting(isSha256(expect) ? undefined : expect, progress, write),
        options,
        progress,
      );
  });
  return { isExact: true };
}
