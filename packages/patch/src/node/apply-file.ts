import { createHash } from "node:crypto";
import { checkFlag, rejectType } from "@fossildelta/runtime/arguments";
import { type Input, MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import { divert, type Job, type Progress } from "@fossildelta/runtime/jobs/job";
import { resultOfJob, runJob, type Write } from "@fossildelta/runtime/jobs/run-job";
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
import { checkThreads, type ThreadOptions } from "@fossildelta/runtime/node/threads/thread-count";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { targetLimit } from "@fossildelta/runtime/target-limit";
import type { ApplyPatchOptions } from "../apply/apply-patch";
import { checkSource, isSame, readHeaderFor, sealed } from "../apply/checks";
import { MAX_TREE_BYTES, type PatchDescription } from "../format/header";
import { hashInput } from "../hashing/hash-input";
import { startHash } from "../hashing/start-hash";
import { type Link, readChain } from "./chain";
import { applyToFolder } from "./folder/apply-folder";
import { folderNamedBy } from "./is-folder";
import { decodeWindowsOn } from "./threads/decode-windows";
import { poolFor, startThreads } from "./threads/pool";

/** Options of `applyPatchFile`. */
export interface ApplyPatchFileOptions extends ApplyPatchOptions, FileOptions, ThreadOptions {
  /**
   * The target's hash, as `sha256:`, `sha3-256:` or `sha1:` and hex digits. Another is a `CHECKSUM_MISMATCH`.
   * A folder takes only `sha256:`, and its result must then be exactly that version.
   */
  expect?: string;
  /**
   * With a complete patch for a folder, `expect` and a check cover only the paths of the release. Other paths are
   * never read: they stay in an update in place, and are left out of a new folder. Default: `false`.
   */
  allowExtraFiles?: boolean;
  /** Gets a sentence for the user if a folder may not be the target, or if a removed folder has stayed. */
  onWarning?: (message: string) => void;
}

/**
 * Applies the patches in turn, and puts out the last result. Each earlier result is kept in a spool, as the next
 * patch's source.
 */
function* applyChain(source: Input, links: readonly Link[], pool: ThreadPool, progress: Progress): Job {
  const spools: Spool[] = [];
  progress.total = links.reduce((sum, { target }) => sum + target.size, 0);
  try {
    let input = source;
    for (const link of links) {
      const job = link.named(
        sealed(
          decodeWindowsOn(pool, link.reader, input, link.target.size),
          link.reader,
          link.target,
          startHash(),
        ),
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

/** Checks the arguments that say how to read the patches, and returns the work that opens them. */
function chainOpener(
  patches: readonly JobInput[],
  kind: PatchDescription["kind"],
  options: ApplyPatchFileOptions,
): () => Promise<Link[]> {
  const limit = targetLimit(options, kind === "folder" ? MAX_TREE_BYTES : MAX_SIZE);
  const { expect, signal, allowExtraFiles = false, onWarning } = options;
  checkExpectation(expect);
  checkThreads(options);
  checkFlag(allowExtraFiles, "allowExtraFiles");
  if (onWarning !== undefined && typeof onWarning !== "function")
    rejectType("onWarning", "a function", onWarning);
  if (kind === "folder" && expect && !isSha256(expect))
    throw new RangeError(`expect must be a sha256: for a folder, got ${expect}`);
  if (patches.length === 0) throw new RangeError("patch must hold one patch or more, got none");
  return async () => {
    const opened: Job[] = [];
    for (const each of patches) opened.push(await each.inOrder(signal));
    const links = await resultOfJob(
      readChain(opened, (reader) => readHeaderFor(kind, reader, limit)),
      { signal },
    );
    // An expected SHA-256 can be compared at once with the target that the last header states.
    if (isSha256(expect)) checkFound(expect as string, `sha256:${links[links.length - 1].target.sha256}`);
    return links;
  };
}

function isSha256(expect: string | undefined): boolean {
  return /^sha256:/i.test(expect ?? "");
}

/** A source that is the target already counts as such only if it also has the hash that the caller expects. */
async function checkFile(
  source: Input,
  links: readonly Link[],
  { expect, signal }: ApplyPatchFileOptions,
): Promise<void> {
  const ends = { source: links[0].source, target: links[links.length - 1].target };
  const found = await resultOfJob(hashInput(source, startHash()), { signal });
  if (expect !== undefined && !isSha256(expect) && isSame(found, ends.target)) {
    const [algorithm] = expect.toLowerCase().split(":");
    const other = await resultOfJob(hashInput(source, createHash(algorithm)), { signal });
    checkFound(expect, `${algorithm}:${other.sha256}`);
  }
  checkSource(ends, found);
}

/**
 * Writes the target of a patch, or of a chain of patches, in bounded memory. The source is a file or a folder, and
 * `target` may be the same path. If the call fails, it is as it was before. With `null` for `target` it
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
  const pool = poolFor("apply", options);
  if (folder !== undefined) {
    try {
      checkFileOptions(options);
      const name = target === null ? null : checkPath(target as Path, "the new folder");
      const openChain = chainOpener(patches, "folder", options);
      return { isExact: await pool.during(() => applyToFolder(folder, openChain, name, pool, options)) };
    } finally {
      for (const each of patches) each.close();
    }
  }
  const sourceInput = new JobInput(source, "source");
  const prepare = async (): Promise<(write: Write) => Promise<void>> => {
    const { expect, signal } = options;
    const input = await sourceInput.inAnyOrder(signal);
    const links = await chainOpener(patches, "file", options)();
    // The threads start while the source is hashed.
    startThreads(pool, input.size, links[0].target.size);
    await checkFile(input, links, options);
    const progress = { done: 0, total: 0 };
    return async (write) =>
      runJob(
        applyChain(input, links, pool, progress),
        await expecting(isSha256(expect) ? undefined : expect, progress, write),
        options,
        progress,
      );
  };
  await pool.during(() =>
    runFileJob([sourceInput, ...patches], target === null ? () => {} : target, options, prepare),
  );
  return { isExact: true };
}
