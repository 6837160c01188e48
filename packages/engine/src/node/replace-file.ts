import { closeSync, fchmodSync, fchownSync, fsync, openSync, rmSync, type Stats, write } from "node:fs";
import { link, readlink, realpath, rename, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { promisify } from "node:util";
import { checkFlag, checkOptions } from "../arguments";
import { checkPath, codeOf, naming, type Path, systemError } from "./paths";

/** Writes the next bytes of a file. */
type Write = (bytes: Uint8Array) => Promise<void>;

/** Options of `replaceFile`. */
export interface ReplaceOptions {
  /** Whether an existing file may be replaced. If not, that is an `EEXIST` error. Default: `true`. */
  overwrite?: boolean;
  /** Stops the work. The temporary file is removed within the call of `abort()`. */
  signal?: AbortSignal;
}

const writeSome = promisify(write);
/** One system call writes less than 2 GiB. */
const MAX_WRITE = 1 << 30;

function writerTo(descriptor: number, path: string): Write {
  return async (bytes) => {
    for (let done = 0; done < bytes.length; ) {
      const length = Math.min(bytes.length - done, MAX_WRITE);
      done += (await naming(path, () => writeSome(descriptor, bytes, done, length, null))).bytesWritten;
    }
  };
}

function statIfThere(path: string): Promise<Stats | undefined> {
  return stat(path).catch((error) => (codeOf(error) === "ENOENT" ? undefined : Promise.reject(error)));
}

/** Where `path` leads, even through a symbolic link to a file that does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const folder = await realpath(dirname(path));
  const destination = await readlink(path).catch(() => undefined);
  if (destination === undefined) return join(folder, basename(path));
  // Not `join`, which would drop a `..` together with a link before it.
  return followLinks(isAbsolute(destination) ? destination : folder + sep + destination);
}

function inherit(descriptor: number, { uid, gid, mode }: Stats): void {
  try {
    fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away.
  }
  fchmodSync(descriptor, mode & 0o7777);
}

async function moveUnlessThere(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch {
    // Either a file has appeared meanwhile, or the file system has no hard links.
    if (await statIfThere(to)) throw systemError("EEXIST", "file already exists", to);
    await rename(from, to);
  }
}

async function withFile(
  path: string,
  descriptor: number,
  use: (write: Write) => Promise<void>,
): Promise<void> {
  try {
    await use(writerTo(descriptor, path));
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Writes a file whole or not at all: beside its place, flushed, then renamed. An existing file keeps its
 * mode, and a symbolic link is followed. A device or a pipe is written to directly.
 * @throws Node's system errors, with `path` as given, and whatever `produce` throws.
 * @example await replaceFile("all.delta", (write) => write(composeDeltas(deltas)));
 */
export async function replaceFile(
  path: Path,
  produce: (write: Write) => Promise<void>,
  options: ReplaceOptions = {},
): Promise<void> {
  const name = checkPath(path, "path");
  checkOptions(options);
  const { overwrite = true, signal } = options;
  checkFlag(overwrite, "overwrite");
  const existing = await statIfThere(name);
  if (name.endsWith(sep) || (existing && !existing.isFile()))
    return withFile(name, openSync(name, "w"), produce);
  if (existing && !overwrite) throw systemError("EEXIST", "file already exists", name);

  const destination = await naming(name, () => followLinks(name));
  const temporary = join(dirname(destination), `.fossildelta-${Math.random().toString(36).slice(2)}.tmp`);
  const remove = (): void => {
    try {
      rmSync(temporary, { force: true });
    } catch {
      // The error that led here says more.
    }
  };
  signal?.throwIfAborted();
  signal?.addEventListener("abort", remove);
  try {
    const descriptor = await naming(name, () => openSync(temporary, "wx", existing ? 0o600 : 0o666));
    await withFile(name, descriptor, async (write) => {
      await produce(write);
      if (existing) await naming(name, () => inherit(descriptor, existing));
      await naming(name, () => promisify(fsync)(descriptor));
    });
    signal?.throwIfAborted();
    await naming(name, () => (overwrite ? rename : moveUnlessThere)(temporary, destination));
  } finally {
    signal?.removeEventListener("abort", remove);
    remove();
  }
}
