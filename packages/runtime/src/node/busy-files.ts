// Files that another program has open. Windows lets nobody replace or delete a running program, but lets it be
// moved. A virus scanner keeps a file from being moved too, but only for a moment.
import { codeOf } from "./paths";
import { IS_WINDOWS, move, type RawPath, statsAt } from "./system-calls";

/** Elsewhere these errors are brief only on a shared drive, and waiting mostly delays a true refusal. */
const PATIENCE_MS = IS_WINDOWS ? 5000 : 1000;
const LONGEST_PAUSE_MS = 100;

export function isBusy(error: unknown): boolean {
  return ["EPERM", "EBUSY", "EACCES"].includes(codeOf(error) ?? "");
}

/** It blocks, because the callers are in the middle of renames that nothing may come between. */
function pause(milliseconds: number): void {
  const end = performance.now() + milliseconds;
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  } catch {
    // A window of Electron may not sleep.
    while (performance.now() < end);
  }
}

/** Makes a call, and makes it again for a while if it fails in a way that another program can cause. */
export function patiently<Result>(call: () => Result, patienceMs = PATIENCE_MS): Result {
  for (let waited = 0, next = 1; ; waited += next, next = Math.min(2 * next, LONGEST_PAUSE_MS)) {
    try {
      return call();
    } catch (error) {
      if (!isBusy(error) || waited >= patienceMs) throw error;
    }
    pause(next);
  }
}

function movesAtOnce(from: RawPath, to: RawPath): boolean {
  try {
    move(from, to);
    return true;
  } catch (error) {
    if (!isBusy(error)) throw error;
    return false;
  }
}

/**
 * Renames a file over another. If that one is in use, it is first moved to the place that `makeAside` gives, and its
 * name is free for a moment.
 */
export function moveOver(from: RawPath, to: RawPath, makeAside: () => RawPath): void {
  if (movesAtOnce(from, to)) return;
  // It may be the new file that is held, and that must be over before the old one leaves its place. Renaming a file to
  // its own name changes nothing, but fails for as long as the file is held.
  patiently(() => move(from, from));
  if (movesAtOnce(from, to)) return;
  const aside = statsAt(to) && makeAside();
  if (aside) patiently(() => move(to, aside));
  try {
    patiently(() => move(from, to));
  } catch (error) {
    if (aside) patiently(() => move(aside, to));
    throw error;
  }
}
