// The folder in which a run builds its result. Its name is fixed, so the next run finds what a killed one has left.
import { randomBytes } from "node:crypto";
import { chmodSync, closeSync, mkdirSync, openSync, rmdirSync, unlink, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import type { Access } from "@fossildelta/runtime/node/access";
import { patiently } from "@fossildelta/runtime/node/busy-files";
import { codeOf, systemError } from "@fossildelta/runtime/node/paths";
import { namesIn, onDisk, type RawPath, statsAt, succeeds } from "@fossildelta/runtime/node/system-calls";
import { shown } from "../../../listing/entry";
import { accessAt, giveFolderAccess, passedOn } from "../access";
import { inside } from "../tree";
import { headAt, isAdopted } from "./journal";
import {
  ASIDE,
  BUILT,
  FINISHED,
  JOURNAL,
  LEGACY_ADDING,
  LEGACY_DONE,
  LEGACY_FILES,
  LEGACY_REMOVING,
  PROBE,
  RUN,
} from "./layout";
import { type Lock, rejectBusy, tryLock } from "./lock";

/** Two runs that start together may both step back, so each tries again after a random pause. */
const LOCK_TRIES = 6;
const LONGEST_PAUSE_MS = 80;
/** A scanner lets go of a file soon, and a running program does not. What is still held after this is left for later. */
const DELETING_PATIENCE_MS = 250;

/** Fewer old files than this are deleted sooner one by one. */
const MANY_FILES = 200;
const DELETED_TOGETHER = 16;

/** What a run deletes before it ends, unless it is killed. */
const MARKS = [JOURNAL, FINISHED, BUILT, LEGACY_REMOVING, LEGACY_ADDING, LEGACY_DONE];

/** The folder of one run within a work folder. */
export interface Run {
  name: string;
  location: RawPath;
  /** Whether the file system keeps modes, and with them the executable bit. */
  hasModes: boolean;
  probed: number;
}

/** Deletes all that can be deleted, and adds the errors of the rest to `faults`. */
function removeTree(location: RawPath, faults: unknown[]): void {
  // Nearly everything is a file, so that is tried before asking.
  if (succeeds(() => onDisk(location, unlinkSync))) return;
  try {
    const stats = statsAt(location);
    if (stats?.isDirectory())
      for (const name of namesIn(location)) removeTree(inside(location, name), faults);
    if (stats) onDisk(location, stats.isDirectory() ? rmdirSync : unlinkSync);
  } catch (error) {
    faults.push(error);
  }
}

/** Whether a file system keeps the executable bit. Some report it on every file, and some refuse to change it. */
function keepsModes(probe: RawPath): boolean {
  return [0o700, 0o600].every((mode) => {
    try {
      onDisk(probe, (path) => chmodSync(path, mode));
    } catch (error) {
      if (!["EPERM", "EACCES", "ENOTSUP", "ENOSYS", "EINVAL"].includes(codeOf(error) ?? "")) throw error;
    }
    return ((statsAt(probe)?.mode ?? 0) & 0o100) === (mode & 0o100);
  });
}

/** Whoever may change a folder must be able to finish an update of it, and nobody else needs to see the work. */
function accessWithin(parent: RawPath): Access | undefined {
  const around = accessAt(parent);
  if (!around) return undefined;
  const { uid, gid, mode } = passedOn(around);
  return { uid, gid, mode: mode & ~(mode & 0o020 ? 0 : 0o070) & ~(mode & 0o002 ? 0 : 0o007) };
}

/** Some file systems have neither owners nor modes, and the work can do without them. */
function share(folder: RawPath, access: Access | undefined): void {
  succeeds(() => giveFolderAccess(folder, access));
}

export class WorkFolder {
  readonly location: RawPath;
  /** What the things in it are given. It is undefined once the file system is known to keep no modes. */
  access: Access | undefined;
  readonly lock: Lock;
  /** Whether an earlier run was killed. One that has only left files in use does not count. */
  readonly wasCutOff: boolean;
  #isOpen = true;

  constructor(location: RawPath, lock: Lock, wasThere: boolean) {
    this.location = location;
    this.access = accessWithin(dirname(location));
    this.lock = lock;
    // Runs that have ended leave only their own folders. One that is killed just before its end leaves nothing at all.
    const left = namesIn(location).filter((name) => name !== lock.name);
    const hasMark = left.some((name) => MARKS.includes(name) || LEGACY_FILES.test(name));
    this.wasCutOff = wasThere && (lock.wasAbandoned || left.length === 0 || hasMark);
  }

  has(name: string): boolean {
    return statsAt(inside(this.location, name)) !== undefined;
  }

  remove(name: string): void {
    if (this.has(name)) patiently(() => onDisk(inside(this.location, name), unlinkSync));
  }

  startRun(): Run {
    const name = `run-${randomBytes(4).toString("hex")}`;
    const location = inside(this.location, name);
    for (const folder of [location, inside(location, ASIDE)]) {
      onDisk(folder, mkdirSync);
      share(folder, this.access);
    }
    const probe = inside(location, PROBE);
    closeSync(onDisk(probe, (path) => openSync(path, "wx")));
    const hasModes = keepsModes(probe);
    if (!hasModes) this.access = undefined;
    return { name, location, hasModes, probed: statsAt(probe)?.mtimeMs ?? 0 };
  }

  /** Deletes all that no journal needs. Returns the errors of what could not be deleted. */
  sweep(): unknown[] {
    const names = namesIn(this.location);
    const head = headAt(inside(this.location, JOURNAL));
    // A damaged journal may need anything.
    if (!head && names.includes(JOURNAL)) return [];
    const isLegacyNeeded =
      (head && isAdopted(head)) || names.includes(LEGACY_REMOVING) || names.includes(LEGACY_ADDING);
    const unneeded = names.filter((name) =>
      RUN.test(name) ? name !== head?.run : LEGACY_FILES.test(name) && !isLegacyNeeded,
    );
    const faults: unknown[] = [];
    // The order matters if this run is cut off. `BUILT` without the staged tree would claim that the tree was moved
    // into place, so it goes first. What tells a later run that the update is finished goes last.
    if (names.includes(BUILT)) removeTree(inside(this.location, BUILT), faults);
    if (faults.length > 0) return faults;
    for (const name of [...unneeded, ...[FINISHED, LEGACY_DONE].filter((last) => names.includes(last))])
      removeTree(inside(this.location, name), faults);
    return faults;
  }

  /**
   * Deletes the old files of a finished update, several at a time, if there are many. Each waits for the disk, so `close`
   * alone would block the event loop for seconds. It never throws, and leaves the rest to `close`.
   */
  async deleteOldFiles(): Promise<void> {
    try {
      const run = headAt(inside(this.location, FINISHED))?.run;
      if (run === undefined || this.has(JOURNAL)) return;
      const aside = inside(this.location, `${run}/${ASIDE}`);
      if (![dirname(aside), aside].every((folder) => statsAt(folder)?.isDirectory())) return;
      const names = namesIn(aside);
      const deleteSome = async (): Promise<void> => {
        for (let name = names.pop(); name !== undefined && this.#isOpen; name = names.pop())
          await onDisk(inside(aside, name), promisify(unlink)).catch(() => {});
      };
      if (names.length >= MANY_FILES) await Promise.all(Array.from({ length: DELETED_TOGETHER }, deleteSome));
    } catch {
      // `close` tries again.
    }
  }

  /** Unlocks the folder, and removes it unless a journal needs it. It never throws: a later run deletes what is left. */
  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    const sweepAll = (): void => {
      const [fault] = this.lock.isOurs() ? this.sweep() : [];
      if (fault) throw fault;
    };
    succeeds(() => patiently(sweepAll, DELETING_PATIENCE_MS));
    this.lock.release();
    removeIfEmpty(this.location);
  }
}

/** It fails if another run has put its lock there. */
function removeIfEmpty(location: RawPath): void {
  succeeds(() => onDisk(location, rmdirSync));
}

/** Returns whether the folder was there already. */
function makeFolder(location: RawPath): boolean {
  try {
    onDisk(location, (name) => mkdirSync(name, 0o700));
    // This comes before the lock, so that the folder's owner can clear away whatever a killed run of root leaves.
    share(location, accessWithin(dirname(location)));
    return false;
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
    if (statsAt(location)?.isDirectory() === false)
      throw systemError("ENOTDIR", "is in the way of the update's work", shown(location));
    return true;
  }
}

/** `name` is what an error calls the folder that is being written. */
export async function openWorkFolder(location: RawPath, name: string): Promise<WorkFolder> {
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    const wasThere = makeFolder(location);
    let lock: Lock | undefined;
    try {
      lock = tryLock(location, name);
      if (lock) return new WorkFolder(location, lock, wasThere);
    } catch (error) {
      lock?.release();
      removeIfEmpty(location);
      // The other run has just finished, or another user's run has left an empty folder, which is gone now.
      const isGone =
        codeOf(error) === "ENOENT" || (codeOf(error) === "EACCES" && wasThere && !statsAt(location));
      if (!isGone) throw error;
    }
    removeIfEmpty(location);
    await setTimeout(Math.random() * LONGEST_PAUSE_MS);
  }
  return rejectBusy(name);
}
