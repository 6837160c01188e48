// The copies chosen so far, in target order. A better match may pop or drop earlier ones, so a poor
// early choice is not final. The bottom entry is an empty copy at the target's start.

import { larger } from "@fossildelta/runtime/primitives/arithmetic";
import { loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { digits } from "./digits";

export const COPY_START: i32 = 0;
export const COPY_END: i32 = 4;
/** The source address minus the target address. */
export const COPY_DIAGONAL: i32 = 8;
/** The size of the delta up to and including this copy. */
const COPY_TOTAL: i32 = 12;
export const COPY_BYTES: i32 = 16;

function insertCost(length: i32): i32 {
  return length === 0 ? 0 : length + digits(length) + 1;
}

/** The size of the delta if inserted bytes follow `copy` up to `position`. */
function totalUpTo(copy: i32, position: i32): i32 {
  return loadWord(copy + COPY_TOTAL) + insertCost(position - loadWord(copy + COPY_END));
}

export function storeCopy(copy: i32, start: i32, end: i32, diagonal: i32, total: i32): void {
  storeWord(copy + COPY_START, start);
  storeWord(copy + COPY_END, end);
  storeWord(copy + COPY_DIAGONAL, diagonal);
  storeWord(copy + COPY_TOTAL, total);
}

/**
 * Takes a match that ends past the top copy, if that is cheaper than inserting up to its end.
 * Returns the new top, or 0 for a match that does not pay.
 */
export function offerMatch(bottom: i32, top: i32, start: i32, end: i32, diagonal: i32, offset: i32): i32 {
  let kept = top;
  while (kept > bottom && loadWord(kept + COPY_START) >= start) kept -= COPY_BYTES;
  let from = larger(start, loadWord(kept + COPY_END));
  let total = totalUpTo(kept, from) + digits(end - from) + digits(offset + from - start);
  if (kept > bottom) {
    // What the match leaves of the copy before it may be cheaper as inserted bytes.
    const without = totalUpTo(kept - COPY_BYTES, start) + digits(end - start) + digits(offset);
    if (without <= total) {
      kept -= COPY_BYTES;
      from = start;
      total = without;
    }
  }
  total += 2;
  if (total >= totalUpTo(top, end)) return 0;
  storeCopy(kept + COPY_BYTES, from, end, diagonal, total);
  return kept + COPY_BYTES;
}
