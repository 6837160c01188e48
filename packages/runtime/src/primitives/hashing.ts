/// <reference path="./kernel.d.ts" />
// Hashes of keys, and the buckets of four words that hold them. Each function does much in one call, and reads
// whole words where it can, since an interpreter pays for every call.
import { FIRST_FACTOR, FOURTH_FACTOR, HALF_FACTOR, SECOND_FACTOR, THIRD_FACTOR } from "./hash-factors";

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
 * Looks up the eight hashes at `hashes`, and stores the addresses of their buckets after them. The top bits of a
 * hash choose its bucket, and those under `tagMask` are its tag. Bit `4 * step + way` of the result is set where
 * an entry has that tag.
 */
export function probeBuckets(hashes: i32, table: i32, shift: i32, tagMask: i32): i32 {
  const memory = words;
  let hits = 0;
  for (let at = (hashes >> 2) + 7; at >= hashes >> 2; at--) {
    const hash = memory[at];
    const first = (table >> 2) + ((hash >>> shift) << 2);
    memory[at + 8] = first << 2;
    hits <<= 4;
    if (((memory[first] ^ hash) & tagMask) === 0) hits |= 1;
    if (((memory[first + 1] ^ hash) & tagMask) === 0) hits |= 2;
    if (((memory[first + 2] ^ hash) & tagMask) === 0) hits |= 4;
    if (((memory[first + 3] ^ hash) & tagMask) === 0) hits |= 8;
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

function weighWords(address: i32): i32 {
  const memory = view;
  return (
    (imul(memory.getInt32(address, true), FIRST_FACTOR) +
      imul(memory.getInt32(address + 4, true), SECOND_FACTOR) +
      imul(memory.getInt32(address + 8, true), THIRD_FACTOR) +
      imul(memory.getInt32(address + 12, true), FOURTH_FACTOR)) |
    0
  );
}

/** The hash of eight words. */
export function hashLongKey(address: i32): i32 {
  const sum = (weighWords(address) + imul(weighWords(address + 16), HALF_FACTOR)) | 0;
  return sum ^ (sum >>> 15);
}

/**
 * Enters the first `count` keys from `start` on, a multiple of four, into a table, the last one first. They lie
 * `2^strideBits` bytes apart, and are long keys if `thirdFactor` is -1. Each entry is the key's number above a tag of `tagBits`.
 */
export function pushKeys(
  table: i32,
  shift: i32,
  tagBits: i32,
  start: i32,
  strideBits: i32,
  count: i32,
  thirdFactor: i32,
): void {
  for (let sample = count - 1; sample >= 0; sample--) {
    const address = start + (sample << strideBits);
    const hash = thirdFactor === -1 ? hashLongKey(address) : hashKey(address, thirdFactor);
    pushEntry(table + ((hash >>> shift) << 4), (sample << tagBits) | (hash & ((1 << tagBits) - 1)));
  }
}
