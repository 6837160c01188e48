import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsync,
  open,
  openSync,
  promises,
  rmSync,
  type Stats,
  write,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { promisify } from "node:util";
import { checkFlag, checkOptions, toBytes } from "../arguments";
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

/** One system call writes less than 2 GiB. */
const MAX_WRITE = 1 << 30;

/** A large file is flushed in the background after each so many bytes, so that little is left to wait for. */
const FLUSH_BYTES = 1 << 24;

async function writeAll(descriptor: number, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await promisify(write)(descriptor, bytes, done, Math.min(bytes.length - done, MAX_WRITE), null))
      .bytesWritten;
  }
}

/** Lets `use` write to a descriptor, and closes it. With `durable`, all is on the disk by then. */
async function withFile(
  path: string,
  descriptor: number,
  durable: boolean,
  use: (write: Write) => Promise<void>,
): Promise<void> {
  const flush = (): Promise<void> => naming(path, () => promisify(fsync)(descriptor));
  let flushing: Promise<void> | undefined;
  let unflushed = 0;
  try {
    await use(async (data) => {
      const bytes = toBytes(data, "what is written");
      await naming(path, () => writeAll(descriptor, bytes));
      unflushed += bytes.length;
      if (!durable || flushing || unflushed < FLUSH_BYTES) return;
      unflushed = 0;
      // A failed flush stays here, to be thrown at the end: the system reports it only once.
      flushing = flush();
      flushing.then(
        () => {
          flushing = undefined;
        },
        () => {},
      );
    });
    await flushing;
    if (durable) await flush();
  } finally {
    await flushing?.catch(() => {});
    closeSync(descriptor);
  }
}

function statIfThere(path: string): Promise<Stats | undefined> {
  return promises
    .stat(path)
    .catch((error) => (codeOf(error) === "ENOENT" ? undefined : Promise.reject(error)));
}

/** Where `path` leads, even through a symbolic link to a file that does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const folder = await promises.realpath(dirname(path));
  const destination = await promises.readlink(path).catch(() => undefined);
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
    await promises.link(from, to);
  } catch {
    // Either a file has appeared meanwhile, or the file system has no hard links.
    if (await statIfThere(to)) throw systemError("EEXIST", "file already exists", to);
    await promises.rename(from, to);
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
    return withFile(name, await promisify(open)(name, "w"), false, produce);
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
    await withFile(name, descriptor, true, async (write) => {
      await produce(write);
      if (existing) await naming(name, () => inherit(descriptor, existing));
    });
    signal?.throwIfAborted();
    await naming(name, () => (overwrite ? promises.rename : moveUnlessThere)(temporary, destination));
  } finally {
    signal?.removeEventListener("abort", remove);
    remove();
  }
}
