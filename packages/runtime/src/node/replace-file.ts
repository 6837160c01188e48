import { closeSync, fsyncSync, linkSync, open, openSync, type Stats, unlinkSync } from "node:fs";
import { dirname, sep } from "node:path";
import { promisify } from "node:util";
import { checkFlag, checkOptions } from "../arguments";
import { checkJobOptions } from "../jobs/run-job";
import { giveAccess } from "./access";
import { patiently } from "./busy-files";
import { follow } from "./destination";
import { checkPath, codeOf, naming, type Path, systemError, temporaryName } from "./paths";
import { openPipeToWrite } from "./pipes";
import { replaceBusyFile } from "./replace-busy-file";
import { IS_WINDOWS, move, onBoth, onDisk, type RawPath, statsBehind, succeeds, toRaw } from "./system-calls";
import { type WriteBytes, writeDescriptor } from "./write-descriptor";

/** Options of `replaceFile`. */
export interface ReplaceOptions {
  /** Whether an existing file may be replaced. If not, that is an `EEXIST` error. Default: `true`. */
  overwrite?: boolean;
  /** Stops the work. The temporary file is deleted within the call of `abort()`, but Windows may list it until the work ends. */
  signal?: AbortSignal;
}

type Produce = (write: WriteBytes) => Promise<void>;

/** Makes the names in a folder last through a power cut, on the systems that can. */
export function flushFolder(folder: RawPath): void {
  let descriptor: number | undefined;
  try {
    descriptor = onDisk(folder, (name) => openSync(name, "r"));
    fsyncSync(descriptor);
  } catch (error) {
    if (codeOf(error) === "EIO" || codeOf(error) === "ENOSPC") throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function moveUnlessThere(from: RawPath, to: RawPath): void {
  if (succeeds(() => onBoth(from, to, linkSync))) return;
  // Either a file has appeared meanwhile, or the file system has no hard links.
  if (statsBehind(to)) throw systemError("EEXIST", "file already exists", to);
  patiently(() => move(from, to));
}

async function writeAndRename(
  name: string,
  destination: RawPath,
  existing: Stats | undefined,
  produce: Produce,
  { overwrite, signal }: ReplaceOptions,
): Promise<void> {
  const folder = dirname(destination);
  const temporary = folder + sep + temporaryName();
  // If this fails, the file has been renamed, or the error that led here says more.
  const remove = (): void => void succeeds(() => patiently(() => onDisk(temporary, unlinkSync)));
  signal?.throwIfAborted();
  signal?.addEventListener("abort", remove);
  try {
    const descriptor = await naming(name, () =>
      onDisk(temporary, (path) => openSync(path, "wx", existing ? 0o600 : 0o666)),
    );
    try {
      await writeDescriptor(descriptor, name, produce, { durable: true, signal });
      await naming(name, () => {
        if (!existing) return;
        giveAccess(descriptor, existing);
        fsyncSync(descriptor);
      });
    } finally {
      closeSync(descriptor);
    }
    signal?.throwIfAborted();
    await naming(name, () => {
      (overwrite ? replaceBusyFile : moveUnlessThere)(temporary, destination);
      remove();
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
  // Windows would drop the separator, and make a file of that name.
  if ((IS_WINDOWS ? /[\\/]$/ : /\/$/).test(name))
    throw systemError("EISDIR", "names a directory, not a file", name);
  const existing = await naming(name, () => statsBehind(toRaw(name)));
  const { path: destination, descriptor } = await naming(name, () => follow(name));
  if (descriptor === undefined && (existing?.isFile() ?? true)) {
    if (existing && !overwrite) throw systemError("EEXIST", "file already exists", name);
    return writeAndRename(name, destination, existing, produce, { overwrite, signal });
  }
  const direct = { durable: false, signal };
  if (descriptor !== undefined && descriptor >= 0) return writeDescriptor(descriptor, name, produce, direct);
  const opened = await naming(name, () =>
    existing?.isFIFO()
      ? openPipeToWrite(name, signal)
      : promisify(open)(name, existing?.isFile() ? "a" : "w"),
  );
  try {
    await writeDescriptor(opened, name, produce, direct);
  } finally {
    closeSync(opened);
  }
}
