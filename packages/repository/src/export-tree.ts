// A tree is built in a new folder, links last, and then moved into place. No write can so pass through a link,
// whether the repository brings it or the destination has it, and a failure leaves nothing behind.
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { artifactError } from "./error";
import type { Checkin } from "./repository";

/** What some system takes for a separator, a drive or a stream, or shortens to `..`. */
const UNSAFE = process.platform === "win32" ? /[\\:]|[. ](\/|$)/ : /\\/;

function checkPaths({ hash, files }: Checkin): void {
  const paths = new Set(files.map(({ path }) => path));
  for (const path of paths) {
    let isUnderFile = false;
    for (let folder = dirname(path); folder !== "." && !isUnderFile; folder = dirname(folder))
      isUnderFile = paths.has(folder);
    if (isUnderFile || UNSAFE.test(path))
      throw artifactError(
        "UNSAFE_PATH",
        hash,
        `has the path ${JSON.stringify(path)}, which could lead out of the folder.`,
      );
  }
}

/** Makes a folder and its parents, and notes each. Node's own way never ends where no folder can be made. */
function makeFolder(path: string, made: string[]): void {
  if (existsSync(path)) return;
  if (dirname(path) !== path) makeFolder(dirname(path), made);
  if (existsSync(path)) return;
  mkdirSync(path);
  made.push(path);
}

async function build(
  staging: string,
  { files }: Checkin,
  read: (hash: string) => Uint8Array,
  signal?: AbortSignal,
): Promise<void> {
  for (const { path } of files) mkdirSync(dirname(join(staging, path)), { recursive: true });
  for (const { path, hash, mode } of files) {
    if (mode !== "symlink")
      writeFileSync(join(staging, path), read(hash), {
        flag: "wx",
        mode: mode === "executable" ? 0o777 : 0o666,
      });
    // An abort comes only between writes, so none is under way when the folder is removed.
    await setImmediate();
    signal?.throwIfAborted();
  }
  for (const { path, hash, mode } of files) {
    if (mode !== "symlink") continue;
    const destination = Buffer.from(read(hash));
    if (destination.length === 0 || destination.includes(0))
      throw artifactError("UNSAFE_PATH", hash, `cannot be where the link ${JSON.stringify(path)} leads.`);
    symlinkSync(destination, join(staging, path));
  }
}

export async function exportTree(
  checkin: Checkin,
  read: (hash: string) => Uint8Array,
  folder: string,
  signal?: AbortSignal,
): Promise<void> {
  checkPaths(checkin);
  const entries = new Set(checkin.files.map(({ path }) => path.split("/")[0]));
  const checkFree = (): void => {
    for (const entry of entries) {
      const path = join(folder, entry);
      if (lstatSync(path, { throwIfNoEntry: false }))
        throw Object.assign(new Error(`ENOTEMPTY: already exists; choose another folder, '${path}'`), {
          code: "ENOTEMPTY",
          path,
        });
    }
  };
  checkFree();
  signal?.throwIfAborted();
  const made: string[] = [];
  let staging: string | undefined;
  const cleanUp = (): void => {
    if (staging) rmSync(staging, { recursive: true, force: true, maxRetries: 3 });
    // Others may have put files there meanwhile.
    for (const path of made.splice(0).reverse()) if (readdirSync(path).length === 0) rmdirSync(path);
  };
  signal?.addEventListener("abort", cleanUp);
  try {
    makeFolder(folder, made);
    accessSync(folder, constants.W_OK);
    staging = mkdtempSync(join(folder, ".fossildelta-"));
    await build(staging, checkin, read, signal);
    checkFree();
    for (const entry of entries) renameSync(join(staging, entry), join(folder, entry));
    made.length = 0;
  } finally {
    signal?.removeEventListener("abort", cleanUp);
    cleanUp();
  }
}
