import { checkFlag } from "@fossildelta/runtime/arguments";
import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { type JobOptions, resultOfJob, runJob, type Write } from "@fossildelta/runtime/jobs/run-job";
import { type FileOptions, type FileOutput, runFileJob } from "@fossildelta/runtime/node/file-job";
import { type FileInput, JobInput } from "@fossildelta/runtime/node/job-input";
import { checkPath, type Path } from "@fossildelta/runtime/node/paths";
import { toRaw } from "@fossildelta/runtime/node/system-calls";
import { checkThreads, type ThreadOptions } from "@fossildelta/runtime/node/threads/thread-count";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { sealed } from "../apply/checks";
import type { CreatePatchOptions } from "../create/create-patch";
import { encodeFile } from "../create/encode-file";
import { levelOf, type PatchLevel } from "../create/levels";
import { readHeader } from "../format/header";
import { hashInput } from "../hashing/hash-input";
import { startHash } from "../hashing/start-hash";
import { createFolderPatch, listVersion } from "./folder/create-folder";
import { folderNamedBy } from "./is-folder";
import { decodeWindowsOn } from "./threads/decode-windows";
import { encodingOn } from "./threads/encode-spans";
import { poolFor, startThreads } from "./threads/pool";
import { verified } from "./verified";

/** Options of `createPatchFile`. */
export interface CreatePatchFileOptions extends CreatePatchOptions, FileOptions, ThreadOptions {
  /**
   * Lists every path of both folders, the unchanged ones too. Applying the patch then checks the whole release, and
   * can allow extra files. A patch for a file is always complete. Default: `false`.
   */
  complete?: boolean;
}

function* createVerified(
  source: Input,
  target: Input,
  level: PatchLevel,
  pool: ThreadPool,
  write: Write,
): Job {
  // The threads start while the inputs are hashed.
  startThreads(pool, source.size, target.size);
  const hashes = {
    source: yield* hashInput(source, startHash()),
    target: yield* hashInput(target, startHash()),
  };
  yield* verified(
    encodeFile(source, target, hashes, { level, encode: encodingOn(pool) }),
    write,
    function* (reader) {
      yield* readHeader(reader);
      yield* sealed(decodeWindowsOn(pool, reader, source, target.size), reader, hashes.target, startHash());
    },
  );
}

/**
 * Lists two folders, and returns the work that writes their patch. They are listed first because that work makes the
 * patch's temporary file, which may lie in one of them.
 */
async function prepareFolders(
  source: FileInput,
  target: FileInput,
  settings: { level: PatchLevel; complete: boolean; pool: ThreadPool },
  options: JobOptions,
): Promise<(write: Write) => Promise<void>> {
  const [oldRoot, newRoot] = [source, target].map((folder) =>
    toRaw(checkPath(folder as Path, "the other of two folders")),
  );
  const { signal } = options;
  const before = await resultOfJob(listVersion(oldRoot), { signal });
  const after = await resultOfJob(listVersion(newRoot), { signal });
  const progress = { done: 0, total: 0 };
  return (write) =>
    settings.pool.during(() =>
      runJob(createFolderPatch(oldRoot, before, after, settings, write, progress), write, options, progress),
    );
}

/**
 * Writes the patch between two files or two folders, in bounded memory. It is applied and checked before it replaces anything.
 * @throws DeltaError as `createPatch` does; Node's system errors; an error with the code `INPUT_CHANGED`.
 * @example await createPatchFile("app-1.0", "app-1.1", "update.patch");
 */
export async function createPatchFile(
  source: FileInput,
  target: FileInput,
  patch: FileOutput,
  options: CreatePatchFileOptions = {},
): Promise<void> {
  const inputs = [new JobInput(source, "source"), new JobInput(target, "target")];
  await runFileJob(inputs, patch, options, async () => {
    const level = levelOf(options);
    const complete = checkFlag(options.complete ?? false, "complete");
    checkThreads(options);
    const pool = poolFor("create", options);
    if (folderNamedBy(source) !== undefined || folderNamedBy(target) !== undefined)
      return prepareFolders(source, target, { level, complete, pool }, options);
    const sourceInput = await inputs[0].inAnyOrder(options.signal);
    const targetInput = await inputs[1].inAnyOrder(options.signal);
    const progress = { done: 0, total: targetInput.size };
    return (write) =>
      pool.during(() =>
        runJob(createVerified(sourceInput, targetInput, level, pool, write), write, options, progress),
      );
  });
}
