import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  open,
  openSync,
  promises,
  type Stats,
  statSync,
  unlinkSync,
} from "node:fs";
import { dirname, sep } from "node:path";
import { promisify } from "node:util";
import { checkFlag, checkOptions } from "../arguments";
import { checkJobOptions } from "../jobs/run-job";
import { follow, fromRaw, type RawPath } from "./destination";
import { checkPath, codeOf, naming, type Path, systemError } from "./paths";
import { openPipeToWrite } from "./pipes";
import { type WriteBytes, writeDescriptor } from "./write-descriptor";

/** Options of `replaceFile`. */
export interface ReplaceOptions {
  /** Whether an existing file may be replaced. If not, that is an `EEXIST` error. Default: `true`. */
  overwrite?: boolean;
  /** Stops the work. The temporary file is removed within the call of `abort()`. */
  signal?: AbortSignal;
}

type Produce = (write: WriteBytes) => Promise<void>;

const SET_USER = 0o4000;
const SET_GROUP = 0o2000;

/** Gives a new file the owner, the group and the mode of the one that it replaces, as far as that is allowed. */
export function inherit(descriptor: number, { uid, gid, mode }: Stats): void {
  // Only root may give a file away, but any member of the group may keep the group.
  for (const owner of [uid, -1]) {
    try {
      fchownSync(descriptor, owner, gid);
      break;
    } catch {}
  }
  const now = fstatSync(descriptor);
  // These bits would otherwise run the file with the rights of whoever updated it.
  const dropped = (now.uid === uid ? 0 : SET_USER) | (now.gid === gid ? 0 : SET_GROUP);
  fchmodSync(descriptor, mode & 0o7777 & ~dropped);
}

/** Makes the names in a folder last through a power cut, on the systems that can. */
export function flushFolder(folder: RawPath): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(fromRaw(folder), "r");
    fsyncSync(descriptor);
  } catch (error) {
    if (codeOf(error) === "EIO" || codeOf(error) === "ENOSPC") throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

async function moveUnlessThere(from: Buffer, to: Buffer): Promise<void> {
  try {
    await promises.link(from, to);
    await promises.unlink(from);
  } catch {
    // Either a file has appeared meanwhile, or the file system has no hard links.
    if (statSync(to, { throwIfNoEntry: false })) throw systemError("EEXIST", "file already exists", `${to}`);
    await promises.rename(from, to);
  }
}

async function writeAndRename(
  name: string,
  destination: RawPath,
  existing: Stats | undefined,
  produce: Produce,
  { overwrite, signal }: ReplaceOptions,
): Promise<void> {
  const folder = dirname(destination);
  const temporary = fromRaw(`${folder}${sep}.fossildelta-${Math.random().toString(36).slice(2)}.tmp`);
  const remove = (): void => {
    try {
      unlinkSync(temporary);
    } catch {
      // It has been renamed, or the error that led here says more.
    }
  };
  signal?.throwIfAborted();
  signal?.addEventListener("abort", remove);
  try {
    const descriptor = await naming(name, () => openSync(temporary, "wx", existing ? 0o600 : 0o666));
    try {
      await writeDescriptor(descriptor, name, produce, { durable: true, signal });
      await naming(name, () => {
        if (!existing) return;
        inherit(descriptor, existing);
        fsyncSync(descriptor);
      });
    } finally {
      closeSync(descriptor);
    }
    signal?.throwIfAborted();
    await naming(name, async () => {
      await (overwrite ? promises.rename : moveUnlessThere)(temporary, fromRaw(destination));
      flushFolder(folder);
    });
  } finally {
    signal?.removeEventListener("abort", remove);
    remove();
  }
}

/**
 * Writes a file whole or not at all: beside its place, flushed, then renamed. An existing file keeps its
 * mode, and a symbolic link is followed. A device, a pipe or a descriptor such as `/dev/stdout` is written
 * to directly.
 * @throws Node's system errors, with `path` as given, and whatever `produce` throws.
 * @example await replaceFile("all.delta", (write) => write(composeDeltas(deltas)));
 */
export async function replaceFile(path: Path, produce: Produce, options: ReplaceOptions = {}): Promise<void> {
  const name = checkPath(path, "path");
  checkOptions(options);
  const { overwrite = true, signal } = options;
  checkFlag(overwrite, "overwrite");
  checkJobOptions({ signal });
  const existing = statSync(name, { throwIfNoEntry: false });
  const { path: destination, descriptor } = await naming(name, () => follow(name));
  if (descriptor === undefined && !name.endsWith(sep) && (existing?.isFile() ?? true)) {
    if (existing && !overwrite) throw systemError("EEXIST", "file already exists", name);
    return writeAndRename(name, destination, existing, produce, { overwrite, signal });
  }
  const direct = { durable: false, signal };
  if (descriptor !== undefined && descriptor >= 0) return writeDescriptor(descriptor, name, produce, direct);
  const opened = await (existing?.isFIFO()
    ? openPipeToWrite(name, signal)
    : promisify(open)(name, existing?.isFile() ? "a" : "w"));
  try {
    await writeDescriptor(opened, name, produce, direct);
  } finally {
    closeSync(opened);
  }
}
