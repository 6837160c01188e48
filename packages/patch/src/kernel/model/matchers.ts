// Inserted bytes often repeat something that is too short or too unlike to be a copy. A matcher follows such a place
// and expects its next byte. The first follows the last copy, and the second finds its place by the last four bytes.
import { flag, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { clear, load8, load32, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { DATA, MATCHERS } from "../layout";
import { matchBits, matches, matchStride, targetStart } from "./window";

/** How far behind a matcher reads, or 0. */
export const MATCH_DISTANCE: i32 = 0;
export const MATCH_LENGTH: i32 = 4;
/** One bit for each of the last bytes that it got wrong. */
export const MATCH_MISSES: i32 = 8;
export const MATCHER_BYTES: i32 = 16;
export const MATCHERS_END: i32 = MATCHERS + 2 * MATCHER_BYTES;
const SEEKER: i32 = MATCHERS + MATCHER_BYTES;
/** A match is measured up to `LONGEST_MATCH` bytes. Once it has `GOOD_MATCH` bytes, it is not given up for another. */
const LONGEST_MATCH: i32 = 24;
const GOOD_MATCH: i32 = 8;
/** So much of the target before an insert is indexed, and less where the source is sampled too. */
const RECENT_BYTES: i32 = 16384;

let indexed: i32 = 0;

function entryFor(place: i32): i32 {
  return matches + ((multiply(load32(place - 4), 0x6b43a9b5) >>> (32 - matchBits)) << 2);
}

export function resetMatchers(): void {
  clear(matches, 4 << matchBits);
  indexed = DATA;
}

/** Indexes samples of the source, and every place of the target that lies shortly before an insert at `place`. */
export function indexUpTo(place: i32): void {
  let at = indexed;
  for (; at < targetStart; at += 1 << matchStride) storeWord(entryFor(at), at);
  for (at = larger(at, place - (RECENT_BYTES >> matchStride)); at < place; at++) storeWord(entryFor(at), at);
  indexed = at;
}

/** Lets the first matcher follow `distance`, and the second nothing. */
export function follow(distance: i32): void {
  for (let at = MATCHERS; at < MATCHERS_END; at += 4) storeWord(at, 0);
  storeWord(MATCHERS + MATCH_DISTANCE, distance);
}

/** Looks for a better place to follow, and indexes this one. */
export function findMatch(place: i32): void {
  const entry = entryFor(place);
  const found = loadWord(entry);
  storeWord(entry, place);
  indexed = place + 1;
  if (found === 0 || found >= place || loadWord(SEEKER + MATCH_LENGTH) >= GOOD_MATCH) return;
  let length: i32 = 0;
  while (length < LONGEST_MATCH && load8(found - 1 - length) === load8(place - 1 - length)) length++;
  if (length < 4 || length <= loadWord(SEEKER + MATCH_LENGTH)) return;
  storeWord(SEEKER + MATCH_DISTANCE, place - found);
  storeWord(SEEKER + MATCH_LENGTH, length);
  storeWord(SEEKER + MATCH_MISSES, 0);
}

export function judgeMatchers(place: i32): void {
  for (let matcher = MATCHERS; matcher < MATCHERS_END; matcher += MATCHER_BYTES) {
    const behind = loadWord(matcher + MATCH_DISTANCE);
    const isWrong = behind === 0 || load8(place - behind) !== load8(place);
    storeWord(matcher + MATCH_LENGTH, isWrong ? 0 : smaller(loadWord(matcher + MATCH_LENGTH) + 1, 31));
    storeWord(matcher + MATCH_MISSES, (loadWord(matcher + MATCH_MISSES) << 1) | flag(isWrong));
  }
}
