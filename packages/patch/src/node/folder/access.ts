// Who owns each new path, and who may use it. That follows the install, and never whoever happens to update it.
import { closeSync, constants, openSync } from "node:fs";
import { type Access, giveAccess } from "@fossildelta/runtime/node/access";
import { IS_WINDOWS, onDisk, type RawPath, statsAt } from "@fossildelta/runtime/node/system-calls";
import { EXECUTABLE, FOLDER, isFile, parentOf } from "../../listing/entry";
import { ancestorOf, type Rehearsal } from "./rehearsal";
import type { Item } from "./tree";

/** In a folder with this bit, only an owner may remove or replace a file. */
export const STICKY = 0o1000;
/** A folder with this bit passes its group on. */
const SET_GROUP = 0o2000;
export const OWNER_MAY_ALL = 0o700;
const OWNER_MAY_RUN = 0o100;
const OTHERS_MAY_WRITE = 0o022;

export function accessAt(location: RawPath): Access | undefined {
  const stats = statsAt(location);
  return stats && { uid: stats.uid, gid: stats.gid, mode: stats.mode & 0o7777 };
}

/** Windows passes a folder's access on by itself, and a mode says nothing about it. */
export function giveFolderAccess(location: RawPath, access: Access | undefined): void {
  if (IS_WINDOWS || !access) return;
  const flags = constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW;
  const descriptor = onDisk(location, (name) => openSync(name, flags));
  try {
    giveAccess(descriptor, access);
  } finally {
    closeSync(descriptor);
  }
}

/** What a new folder takes from the one that it is put in. All may write to a sticky folder, but not to what it holds. */
export function passedOn({ uid, gid, mode }: Access): Access {
  return {
    uid,
    gid,
    mode: ((mode & (SET_GROUP | 0o777)) | OWNER_MAY_ALL) & ~(mode & STICKY ? OTHERS_MAY_WRITE : 0),
  };
}

/** `mode` with its executable bits as `kind` has them. Whoever may read an executable may run it. */
function modeFor(kind: number, mode: number): number {
  if ((kind === EXECUTABLE) === ((mode & OWNER_MAY_RUN) !== 0)) return mode;
  return kind === EXECUTABLE ? (mode & 0o777) | OWNER_MAY_RUN | ((mode & 0o044) >> 2) : mode & 0o666;
}

/** The access of each path in the result of a rehearsal. It is undefined where the file system is left to decide. */
export class Inheritance {
  readonly #rehearsal: Rehearsal;
  readonly #hasModes: boolean;
  readonly #folders = new Map<string, Access | undefined>();
  /** For a new folder that files have moved to, the removed folder that they were in. */
  readonly #formerNames = new Map<string, string>();

  /** `top` is the folder whose access the result's root has. */
  constructor(rehearsal: Rehearsal, top: RawPath, hasModes: boolean) {
    this.#rehearsal = rehearsal;
    this.#hasModes = hasModes;
    this.#folders.set("", hasModes ? accessAt(top) : undefined);
    const { changes, disk } = rehearsal;
    const isNew = (path: string): boolean => changes.has(path) && !disk.hasFolder(path);
    const isRemoved = (path: string): boolean => changes.has(path) && !rehearsal.at(path);
    for (const [path, { old, fresh }] of changes) {
      const origin = old ? undefined : ancestorOf(fresh)?.slice(disk.root.length + 1);
      for (let [to, from] = [parentOf(path), parentOf(origin ?? "")]; isNew(to) && isRemoved(from); ) {
        this.#formerNames.set(to, from);
        [to, from] = [parentOf(to), parentOf(from)];
      }
    }
  }

  ofFolder(path: string): Access | undefined {
    const unknown = [];
    for (let next = path; !this.#folders.has(next); next = parentOf(next)) unknown.push(next);
    for (const next of unknown.reverse()) this.#folders.set(next, this.#findForFolder(next));
    return this.#folders.get(path);
  }

  /** A file keeps the access of the one that it replaces, or else of the one that it is moved or copied from. */
  ofFile(path: string, item: Item): Access | undefined {
    const { changes } = this.#rehearsal;
    const old = changes.get(path)?.old;
    const model = old && isFile(old.kind) ? old.location : ancestorOf(item);
    const kept = model === undefined ? undefined : accessAt(model);
    if (kept) return this.#hasModes ? { ...kept, mode: modeFor(item.kind, kept.mode) } : kept;
    const folder = this.ofFolder(parentOf(path));
    if (!folder) return undefined;
    // Whoever may pass through a folder may read a new file in it, even without the right to list the folder.
    const { mode } = passedOn(folder);
    return { ...folder, mode: (mode | ((mode & 0o111) << 2)) & (item.kind === EXECUTABLE ? 0o777 : 0o666) };
  }

  #findForFolder(path: string): Access | undefined {
    const parent = this.#folders.get(parentOf(path));
    if (!parent) return undefined;
    const own = this.#oldFolder(path);
    if (own) return own;
    const usual = passedOn(parent);
    const former = this.#oldFolder(this.#formerNames.get(path));
    // One moved file is weak proof that a folder was renamed, so it can never open a folder to more users.
    return former && (former.mode & ~usual.mode) === 0 ? former : usual;
  }

  #oldFolder(path: string | undefined): Access | undefined {
    const item = path === undefined ? undefined : this.#rehearsal.disk.at(path);
    return item?.kind === FOLDER ? accessAt(item.location) : undefined;
  }
}
