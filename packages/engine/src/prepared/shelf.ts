// Small prepared sources share one work memory, called the shelf, because a browser allows only about a hundred
// memories. Sources are placed on it one after another. When it is full, it is filled again from its start, and each
// source that was on it is restored at its next use.
import {
  acquireMemory,
  KEPT_BYTES,
  releaseMemory,
  type WorkMemory,
} from "@fossildelta/runtime/memory/work-memory";

/** The rest of the memory is for the target and the delta of the job that runs. */
const SHELF_BYTES = 24117248;

let memory: WorkMemory | undefined;
let users = 0;
let used = 0;
/** Goes up whenever the sources on the shelf are lost. */
export let generation = 0;

export function joinShelf(): void {
  users++;
}

export function leaveShelf(): void {
  if (--users > 0 || !memory) return;
  releaseMemory(memory);
  memory = undefined;
  used = 0;
}

export function shelfMemory(): WorkMemory {
  memory ??= acquireMemory(KEPT_BYTES);
  return memory;
}

/** Takes `length` bytes of the shelf for this generation, and returns how many lie before them. */
export function reserve(length: number): number {
  if (used + length > SHELF_BYTES) {
    generation++;
    used = 0;
  }
  used += length;
  return used - length;
}
