// Paths are followed as the system follows them, and as bytes, since a name need not be UTF-8.
import { readlinkSync } from "node:fs";
import { basename, dirname, isAbsolute, sep } from "node:path";
import { systemError } from "./paths";
import { onDisk, type RawPath, realPath, toRaw } from "./system-calls";

/** The most links that are followed in one path. Linux has the same limit. */
const MAX_LINKS = 40;
const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;

/** Where a path leads. */
export interface Destination {
  /** The path with all its links resolved. Nothing needs to exist there. */
  path: RawPath;
  /**
   * The number of the open descriptor that the path names, as `/dev/stdout` does. It is -1 if another process owns
   * that descriptor.
   */
  descriptor?: number;
}

function linkTarget(path: RawPath): RawPath | undefined {
  try {
    return onDisk(path, (name) => readlinkSync(name, "latin1"));
  } catch {
    return undefined;
  }
}

/** Follows `name`, even through a symbolic link to a file that does not exist yet. */
export function follow(name: string): Destination {
  let next = toRaw(name);
  for (let links = 0; links <= MAX_LINKS; links++) {
    // Not `join` or `resolve`, which would drop a `..` together with a link before it.
    const folder = realPath(dirname(next));
    const prefix = folder.endsWith(sep) ? folder : folder + sep;
    const path = prefix + basename(next);
    const [, owner = process.pid, descriptor] = DESCRIPTOR.exec(path) ?? [];
    if (descriptor) return { path, descriptor: Number(owner) === process.pid ? Number(descriptor) : -1 };
    const target = linkTarget(path);
    if (target === undefined) return { path };
    next = isAbsolute(target) ? target : prefix + target;
  }
  throw systemError("ELOOP", "too many symbolic links encountered", name);
}

/** The descriptor of this process that `name` stands for, if it stands for one. */
export function descriptorAt(name: string): number | undefined {
  try {
    const { descriptor } = follow(name);
    return descriptor === -1 ? undefined : descriptor;
  } catch {
    // Opening the file reports what is wrong with it.
    return undefined;
  }
}
