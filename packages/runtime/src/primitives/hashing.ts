/// <reference path="./kernel.d.ts" />
// Hashes of keys, and the buckets of four words that hold them. Each function does much in one call, and reads
// whole words where it can, since an interpreter pays for every call.
import { FIRST_FACTOR, SECOND_FACTOR } from "./hash-factors";

const imul = Math.imul;

/** Puts `entry` first among the four words at `bucket`; the last drops out. */
export function pushEntry(bucket: i32, entry: i32): void {
  const memory = words;
  const first = bucket >> 2;
  memory[first + 3] = memory[first + 2];
  memory[first + 2] = memory[first + 1];
  memory[first + 1] = memory[first];
  memory[first] = entry;
}

/** One bit for each of the four words at `bucket`, set if its bits under `tagMask` equal `tag`. */
export function taggedEntries(bucket: i32, tag: i32, tagMask: i32): i32 {
  let hits = 0;
  for (let way = 0; way < 4; way++) if ((words[(bucket >> 2) + way] & tagMask) === tag) hits |= 1 << way;
  return hits;
}

/**
 * Looks up the eight hashes at `hashes`. The top bits of each choose a bucket, and its low bits are the tag that
 * an entry has above its `tagShift` lowest bits. Bit `4 * step + way` of the result is set where the tag fits.
 */
export function probeBuckets(hashes: i32, table: i32, shift: i32, tagShift: i32): i32 {
  const memory = words;
  let hits = 0;
  for (let at = (hashes >> 2) + 7; at >= hashes >> 2; at--) {
    const hash = memory[at];
    const tag = (hash << tagShift) >> tagShift;
    const first = (table >> 2) + ((hash >>> shift) << 2);
    hits <<= 4;
    if (memory[first] >> tagShift === tag) hits |= 1;
    if (memory[first + 1] >> tagShift === tag) hits |= 2;
    if (memory[first + 2] >> tagShift === tag) hits |= 4;
    if (memory[first + 3] >> tagShift === tag) hits |= 8;
  }
  return hits;
}

/** The hash of three words, the last of which counts as much as `thirdFactor` lets it. */
export function hashKey(address: i32, thirdFactor: i32): i32 {
  const memory = view;
  let sum =
    (imul(memory.getInt32(address, true), FIRST_FACTOR) +
      imul(memory.getInt32(address + 4, true), SECOND_FACTOR)) |
    0;
  if (thirdFactor !== 0) sum = (sum + imul(memory.getInt32(address + 8, true), thirdFactor)) | 0;
  return sum ^ (sum >>> 15);
}

/** Stores at `hashes` the `hashKey` of each of the eight addresses from `start` on. */
export function hashBurst(start: i32, thirdFactor: i32, hashes: i32): void {
  const memory = words;
  let first = view.getInt32(start, true);
  let second = view.getInt32(start + 4, true);
  let third = view.getInt32(start + 8, true);
  let fourth = view.getInt32(start + 12, true);
  let fifth = view.getInt32(start + 16, true);
  for (let at = hashes >> 2, end = at + 8; at < end; at++) {
    let sum = (imul(first, FIRST_FACTOR) + imul(second, SECOND_FACTOR)) | 0;
    if (thirdFactor !== 0) sum = (sum + imul(third, thirdFactor)) | 0;
    memory[at] = sum ^ (sum >>> 15);
    first = (first >>> 8) | (second << 24);
    second = (second >>> 8) | (third << 24);
    third = (third >>> 8) | (fourth << 24);
    fourth = (fourth >>> 8) | (fifth << 24);
    fifth >>>= 8;
  }
}
