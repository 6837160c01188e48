// A tree is built in a new folder, symbolic links last, and then moved into place. That way no write can pass through a
// link, whether it comes from the repository or from the destination, and a failure leaves nothing behind.
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  type PathLike,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import { IS_WINDOWS, type RawPath, systemPath, toRaw } from "@fossildelta/runtime/node/system-calls";
import { fitsWindows } from "@fossildelta/runtime/node/windows-names";
import { toText } from "./artifact/cards";
import type { FileCard } from "./artifact/manifest";
import { artifactError } from "./error";
import { modeOf } from "./tree";

/** A check-in's files, and the way to their content. */
interface Tree {
  hash: string;
  files: FileCard[];
  read(file: FileCard): Uint8Array;
}

/** Outside Windows a backslash is an ordinary character, and only a name that is built to climb there is refused. */
function isUnsafe(path: RawPath): boolean {
  return IS_WINDOWS ? !fitsWindows(path) : /(^|[\\/])\.\.\\/.test(path);
}

/** This avoids `join`, which would cancel a `..` against the part before it even if that is a symbolic link. */
function inside(folder: RawPath, path: RawPath): PathLike {
  return systemPath(folder + sep + path);
}

function checkPaths({ hash, files }: Tree): void {
  const paths = new Set(files.map(({ path }) => path));
  for (const path of paths) {
    let isUnderFile = false;
    for (let folder = dirname(path); folder !== "." && !isUnderFile; folder = dirname(folder))
      isUnderFile = paths.has(folder);
    if (isUnderFile || isUnsafe(path))
      throw artifactError(
        "UNSAFE_PATH",
        hash,
        `has the path ${JSON.stringify(toText(path))}, which could lead out of the folder.`,
      );
  }
}

/**
 * Makes a folder and its missing parents, and adds each to `made`. Node's recursive `mkdir` is not used, because it
 * loops for ever on some file systems that refuse new folders.
 */
function makeFolder(path: string, made: string[]): void {
  if (existsSync(path)) return;
  if (dirname(path) !== path) makeFolder(dirname(path), made);
  if (existsSync(path)) return;
  mkdirSync(path);
  made.push(path);
}

async function build(staging: RawPath, { files, read }: Tree, signal?: AbortSignal): Promise<void> {
  for (const { path } of files) mkdirSync(inside(staging, dirname(path)), { recursive: true });
  for (const file of files) {
    const mode = modeOf(file);
    if (mode !== "symlink")
      writeFileSync(inside(staging, file.path), read(file), {
        flag: "wx",
        mode: mode === "executable" ? 0o777 : 0o666,
      });
    // An abort comes only between writes, so none is under way when the folder is removed.
    await setImmediate();
    signal?.throwIfAborted();
  }
  for (const file of files) {
    if (modeOf(file) !== "symlink") continue;
    const destination = Buffer.from(read(file));
    if (destination.length === 0 || destination.includes(0))
      throw artifactError(
        "UNSAFE_PATH",
        file.hash,
        `cannot be where the link ${JSON.stringify(toText(file.path))} leads.`,
      );
    symlinkSync(destination, inside(staging, file.path));
  }
}

export async function exportTree(tree: Tree, folder: string, signal?: AbortSignal): Promise<void> {
  checkPaths(tree);
  const root = toRaw(folder);
  const entries = new Set(tree.files.map(({ path }) => path.split("/")[0]));
  const checkFree = (): void => {
    for (const entry of entries) {
      const path = `${inside(root, entry)}`;
      if (lstatSync(inside(root, entry), { throwIfNoEntry: false }))
        throw Object.assign(new Error(`ENOTEMPTY: already exists; choose another folder, '${path}'`), {
          code: "ENOTEMPTY",
          path,
        });
    }
  };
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
    checkFree();
    accessSync(folder, constants.W_OK);
    staging = mkdtempSync(`${folder}${sep}.fossildelta-`);
    await build(toRaw(staging), tree, signal);
    checkFree();
    for (const entry of entries) renameSync(inside(toRaw(staging), entry), inside(root, entry));
    made.length = 0;
  } finally {
    signal?.removeEventListener("abort", cleanUp);
    cleanUp();
  }
}
