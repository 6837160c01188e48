// The indexes of the window's bytes: by a short key, by a long one, and by the steps of a table. Each lists the sampled
// places of every hash in ascending order, so a search can start at those nearest to where a match is expected.
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { clear, load32, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { DATA } from "../layout";

/** An index starts with its settings. Then come the end of each hash's list, and the lists. */
const KEY_BYTES: i32 = 0;
const STRIDE_BITS: i32 = 4;
const HASH_BITS: i32 = 8;
const ENDS: i32 = 68;

/**
 * In a table of addresses every record may change, but the steps between records stay. A key of this length is made of
 * such steps. Records of 4, 8, 12, 16 and 24 bytes all have the same column at this step.
 */
export const TABLE_STEP: i32 = 48;
export const TABLE_KEY: i32 = 96;

export function columnStep(at: i32): i32 {
  return (load32(at + TABLE_STEP) - load32(at)) | 0;
}

function mixed(hash: i32, word: i32): i32 {
  return multiply((((hash >>> 15) ^ hash) + word) | 0, 0x6b43a9b5);
}

/** An index takes `128 + (4 << hashBits)` bytes, and four for each sample. */
export function beginIndex(index: i32, keyBytes: i32, strideBits: i32, hashBits: i32): void {
  clear(index, ENDS + (4 << hashBits));
  storeWord(index + KEY_BYTES, keyBytes);
  storeWord(index + STRIDE_BITS, strideBits);
  storeWord(index + HASH_BITS, hashBits);
}

export function strideOf(index: i32): i32 {
  return 1 << loadWord(index + STRIDE_BITS);
}

/** The address of the word that holds where the list for the key at `place` ends. The word before holds its start. */
export function listFor(index: i32, place: i32): i32 {
  const keyBytes = loadWord(index + KEY_BYTES);
  let hash: i32 = 0;
  if (keyBytes === TABLE_KEY) {
    for (let at = place; at < place + TABLE_STEP; at += 4) hash = mixed(hash, columnStep(at));
  } else for (let at = place; at < place + keyBytes; at += 4) hash = mixed(hash, load32(at));
  return index + ENDS + ((hash >>> (32 - loadWord(index + HASH_BITS))) << 2);
}

/** The first pass: counts the samples from `from` to `to`, which are offsets and multiples of the stride. */
export function countSamples(index: i32, from: i32, to: i32): void {
  for (let place = DATA + from, stride = strideOf(index); place < DATA + to; place += stride) {
    const list = listFor(index, place);
    storeWord(list, loadWord(list) + 4);
  }
}

/** Between the passes: turns each count into the address at which its list starts. */
export function placeLists(index: i32): void {
  const lists = index + ENDS + (4 << loadWord(index + HASH_BITS));
  let next = lists;
  storeWord(index + ENDS - 4, lists);
  for (let list = index + ENDS; list < lists; list += 4) {
    const size = loadWord(list);
    storeWord(list, next);
    next += size;
  }
}

/** The second pass: adds each sample from `from` to `to` to the list of its hash. */
export function addSamples(index: i32, from: i32, to: i32): void {
  for (let place = DATA + from, stride = strideOf(index); place < DATA + to; place += stride) {
    const list = listFor(index, place);
    const entry = loadWord(list);
    storeWord(entry, place);
    storeWord(list, entry + 4);
  }
}

/** The first entry from `low` up to `high` whose place is `place` or later. */
export function entryFrom(low: i32, high: i32, place: i32): i32 {
  let first = low;
  for (let last = high; first < last; ) {
    const middle = first + (((last - first) >> 3) << 2);
    if (loadWord(middle) < place) first = middle + 4;
    else last = middle;
  }
  return first;
}
