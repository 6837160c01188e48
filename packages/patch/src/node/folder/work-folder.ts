// The folder in which a run builds its result. Its name is fixed, so the next run finds what a killed one has left.
import { mkdirSync, rmdirSync, rmSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { fromRaw, type RawPath } from "@fossildelta/runtime/node/destination";
import { codeOf, systemError } from "@fossildelta/runtime/node/paths";
import { shown } from "../../listing/entry";
import { DONE, hasJournal } from "./journal";
import { tryLock } from "./lock";
import { inside, namesIn, statsAt } from "./tree";

/** Two runs that start together may both step back, so each tries again after a random pause. */
const LOCK_TRIES = 6;
const LONGEST_PAUSE_MS = 80;

/** A file of this name holds the hash that a new folder was built for. It is written just before that is moved into place. */
export const BUILT = "built";

export interface WorkFolder {
  location: RawPath;
  /** Whether the folder was there already, because an earlier run has left it behind. */
  wasLeft: boolean;
  /** Removes all that a run puts there, but for its lock. */
  empty(): void;
  /** Unlocks it, and removes it unless it holds an update that must be finished. */
  close(): void;
}

function removeIfEmpty(location: RawPath): void {
  try {
    rmdirSync(fromRaw(location));
  } catch {
    // Another run has put its lock there.
  }
}

/** Returns whether the folder was there already. */
function makeFolder(location: RawPath): boolean {
  try {
    mkdirSync(fromRaw(location), 0o700);
    return false;
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
    if (statsAt(location)?.isDirectory() === false)
      throw systemError("ENOTDIR", "is in the way of the update's work", shown(location));
    return true;
  }
}

function opened(location: RawPath, wasLeft: boolean, unlock: () => void): WorkFolder {
  let isOpen = true;
  const empty = (): void => {
    const names = namesIn(location).filter((name) => /^(\d+|new|draft)$/.test(name));
    // The order matters if this run is cut off. `BUILT` without the staged tree would claim that the tree was moved
    // into place, so it goes first. `DONE` tells a later run that the update is finished, so it goes last.
    for (const name of [BUILT, ...names, DONE])
      rmSync(fromRaw(inside(location, name)), { recursive: true, force: true });
  };
  const close = (): void => {
    if (!isOpen) return;
    isOpen = false;
    try {
      if (!hasJournal(location)) empty();
    } finally {
      unlock();
      removeIfEmpty(location);
    }
  };
  return { location, wasLeft, empty, close };
}

/** `name` is what an error calls the folder that is being written. */
export async function openWorkFolder(location: RawPath, name: string): Promise<WorkFolder> {
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    const wasLeft = makeFolder(location);
    try {
      const unlock = tryLock(location);
      if (unlock) return opened(location, wasLeft, unlock);
    } catch (error) {
      removeIfEmpty(location);
      // The other run has just finished.
      if (codeOf(error) !== "ENOENT") throw error;
    }
    removeIfEmpty(location);
    await setTimeout(Math.random() * LONGEST_PAUSE_MS);
  }
  throw systemError("EBUSY", "another run is updating this folder", name);
}
