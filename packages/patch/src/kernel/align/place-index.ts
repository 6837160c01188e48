// The indexes of the window's bytes: by a short key, by a long one, and by the steps of a table. Each lists the sampled
// places of every hash in ascending order, so a search can start at those nearest to where a match is expected.
import { flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load32, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { spread } from "../hash";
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

/** @inline */
function mixed(hash: i32, word: i32): i32 {
  return spread((((hash >>> 15) ^ hash) + word) | 0);
}

export function strideOf(index: i32): i32 {
  return 1 << loadWord(index + STRIDE_BITS);
}

/** @inline */
function hashOf(place: i32, keyBytes: i32): i32 {
  let hash: i32 = 0;
  if (keyBytes === TABLE_KEY) {
    for (let at = place; at < place + TABLE_STEP; at += 4) hash = mixed(hash, columnStep(at));
    return hash;
  }
  hash = mixed(spread(load32(place)), load32(place + 4));
  for (let at = place + 8; at < place + keyBytes; at += 8)
    hash = mixed(mixed(hash, load32(at)), load32(at + 4));
  return hash;
}

/** The address of the word that holds where the list for the key at `place` ends. The word before holds its start. */
export function listFor(index: i32, place: i32): i32 {
  return (
    index + ENDS + ((hashOf(place, loadWord(index + KEY_BYTES)) >>> (32 - loadWord(index + HASH_BITS))) << 2)
  );
}

// An index is far larger than the processor's cache, so it is built by a radix sort in two rounds, each of which stays in
// the cache. The first takes the samples in batches, and sorts each batch into bins by the upper bits of their hashes.
// The second takes one bin at a time from all batches, and sorts it into its lists by the lower bits.

/** A sample in a batch is one word: the lower bits of its hash, above its number in the batch. */
const NUMBER_BITS: i32 = 16;
export const BATCH_SAMPLES: i32 = 1 << NUMBER_BITS;
const MOST_LOWER_BITS: i32 = 15;
/** A batch starts with its first place and the address of the next batch. Then come the bounds of its bins, and the bins. */
const FIRST_PLACE: i32 = 0;
const NEXT_BATCH: i32 = 4;
const BOUNDS: i32 = 8;

let built: i32 = 0;
let lowerBits: i32 = 0;
let binCount: i32 = 0;
/** The room starts with the hashes of one batch, and the batches follow. */
let hashes: i32 = 0;
let batchesEnd: i32 = 0;
let listsEnd: i32 = 0;

export function binsFor(hashBits: i32): i32 {
  return 1 << (hashBits - smaller(hashBits, MOST_LOWER_BITS));
}

/**
 * An index takes `128 + (4 << hashBits)` bytes, and four for each sample. `keyBytes` is a multiple of eight. Building it
 * takes `room` for `BATCH_SAMPLES` words, for one word a sample, and in each batch for three words and one for each bin.
 */
export function beginIndex(index: i32, keyBytes: i32, strideBits: i32, hashBits: i32, room: i32): void {
  storeWord(index + KEY_BYTES, keyBytes);
  storeWord(index + STRIDE_BITS, strideBits);
  storeWord(index + HASH_BITS, hashBits);
  built = index;
  binCount = binsFor(hashBits);
  lowerBits = smaller(hashBits, MOST_LOWER_BITS);
  hashes = room;
  batchesEnd = room + 4 * BATCH_SAMPLES;
  listsEnd = index + ENDS + (4 << hashBits);
  storeWord(index + ENDS - 4, listsEnd);
}

/** Turns the sizes in the words from `first` to `last` into where each thing starts. Returns where the last one ends. */
function layOut(first: i32, last: i32, start: i32): i32 {
  let next = start;
  for (let at = first; at < last; at += 4) {
    const size = loadWord(at);
    storeWord(at, next);
    next += size;
  }
  return next;
}

/**
 * Adds a word to the list whose end is at `end`.
 * @inline
 */
function append(end: i32, word: i32): void {
  const entry = loadWord(end);
  storeWord(entry, word);
  storeWord(end, entry + 4);
}

/** The first round, for `count` samples from the offset `from` on. Batches must come in ascending order. */
export function addBatch(from: i32, count: i32): void {
  const batch = batchesEnd;
  const ends = batch + BOUNDS + 4;
  const bins = ends + 4 * binCount;
  const keyBytes = loadWord(built + KEY_BYTES);
  const strideBits = loadWord(built + STRIDE_BITS);
  const hashShift = 32 - loadWord(built + HASH_BITS);
  const lower = lowerBits;
  const first = hashes;
  clear(ends, 4 * binCount);
  for (let sample: i32 = 0; sample < count; sample++) {
    const hash = hashOf(DATA + from + (sample << strideBits), keyBytes) >>> hashShift;
    storeWord(first + 4 * sample, hash);
    const size = ends + ((hash >> lower) << 2);
    storeWord(size, loadWord(size) + 4);
  }
  batchesEnd = layOut(ends, bins, bins);
  storeWord(batch + FIRST_PLACE, DATA + from);
  storeWord(batch + NEXT_BATCH, batchesEnd);
  storeWord(batch + BOUNDS, bins);
  for (let sample: i32 = 0; sample < count; sample++) {
    const hash = loadWord(first + 4 * sample);
    append(ends + ((hash >> lower) << 2), ((hash & ((1 << lower) - 1)) << NUMBER_BITS) | sample);
  }
}

/** The second round. Bins must come in ascending order. */
export function sortBin(bin: i32): void {
  const ends = built + ENDS + ((4 * bin) << lowerBits);
  const strideBits = loadWord(built + STRIDE_BITS);
  const firstBatch = hashes + 4 * BATCH_SAMPLES;
  clear(ends, 4 << lowerBits);
  for (let batch = firstBatch; batch < batchesEnd; batch = loadWord(batch + NEXT_BATCH)) {
    for (
      let at = loadWord(batch + BOUNDS + 4 * bin), end = loadWord(batch + BOUNDS + 4 * bin + 4);
      at < end;
      at += 4
    ) {
      const size = ends + ((loadWord(at) >> NUMBER_BITS) << 2);
      storeWord(size, loadWord(size) + 4);
    }
  }
  listsEnd = layOut(ends, ends + (4 << lowerBits), listsEnd);
  for (let batch = firstBatch; batch < batchesEnd; batch = loadWord(batch + NEXT_BATCH)) {
    const firstPlace = loadWord(batch + FIRST_PLACE);
    for (
      let at = loadWord(batch + BOUNDS + 4 * bin), end = loadWord(batch + BOUNDS + 4 * bin + 4);
      at < end;
      at += 4
    ) {
      const sample = loadWord(at);
      append(
        ends + ((sample >> NUMBER_BITS) << 2),
        firstPlace + ((sample & (BATCH_SAMPLES - 1)) << strideBits),
      );
    }
  }
}

/**
 * The first entry from `low` up to `high` whose place is `place` or later. It halves without a branch, since the
 * processor could not predict one.
 * @inline
 */
export function entryFrom(low: i32, high: i32, place: i32): i32 {
  let first = low;
  for (let count = (high - low) >> 2; count > 0; count >>= 1)
    first += (((count + 1) >> 1) << 2) & -flag(loadWord(first + (((count - 1) >> 1) << 2)) < place);
  return first;
}
