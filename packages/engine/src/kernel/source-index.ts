// Two hash tables of the source, each sampled at a stride and filled when first needed. A bucket holds four
// entries; an entry is a sample's number under spare bits of its hash, so most false candidates are refused
// without reading the source.
import { larger } from "@fossildelta/runtime/primitives/arithmetic";
import { leadingZeros, multiply } from "@fossildelta/runtime/primitives/bits";
import { FIRST_FACTOR, THIRD_FACTOR } from "@fossildelta/runtime/primitives/hash-factors";
import { hashBurst, hashKey, probeBuckets, pushEntry } from "@fossildelta/runtime/primitives/hashing";
import { clear, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";

/** The bytes that a short key may read. */
export const SHORT_KEY: i32 = 12;
/** Tells places apart where short keys repeat too often, as in tables and small alphabets. */
export const LONG_KEY: i32 = 32;
/** Positions looked up at once: their cache misses overlap, and their hits fill one 32-bit mask. */
export const BURST: i32 = 8;

/** The words before the tables. They outlast a call, and the caller zeroes the first two for a new source. */
const FILLED: i32 = 0;
const SUSPICION: i32 = 4;
const HASHES: i32 = 32;
export const INDEX_HEAD: i32 = 64;

export let source: i32 = 0;
export let sourceEnd: i32 = 0;
let index: i32 = 0;
let bucketBits: i32 = 0;
let strideBits: i32 = 0;
let sampleBits: i32 = 0;
/** The multiplier of a key's third word. Its low zero bits drop the bytes that the key does not have. */
let thirdFactor: i32 = 0;
/** The table that `probe` last read. */
let probed: i32 = 0;
let probedShift: i32 = 0;

/** Names the source and its index, which takes `INDEX_HEAD + (32 << buckets)` bytes. A short key has 8 to 12 bytes. */
export function selectSource(
  start: i32,
  length: i32,
  address: i32,
  buckets: i32,
  stride: i32,
  key: i32,
): void {
  source = start;
  sourceEnd = start + length;
  index = address;
  bucketBits = buckets;
  strideBits = stride;
  sampleBits = 32 - leadingZeros(length >> stride);
  thirdFactor = key === 8 ? 0 : THIRD_FACTOR << (8 * (SHORT_KEY - key));
}

export function hashLong(address: i32): i32 {
  const front = multiply(hashKey(address, THIRD_FACTOR), FIRST_FACTOR) ^ hashKey(address + 12, THIRD_FACTOR);
  return multiply(front, FIRST_FACTOR) ^ hashKey(address + 24, 0);
}

/** The long table is as full as the short one. */
function longBucketBits(): i32 {
  return larger(bucketBits + strideBits - 5, 1);
}

function longTable(): i32 {
  return index + INDEX_HEAD + (16 << bucketBits);
}

/** 0, or the longest key that has been indexed. */
export function indexedKey(): i32 {
  return loadWord(index + FILLED);
}

/** Adds to the evidence that this source needs more of an index, and returns it all. */
export function addSuspicion(amount: i32): i32 {
  const total = loadWord(index + SUSPICION) + amount;
  storeWord(index + SUSPICION, total);
  return total;
}

// Both tables are filled backwards, so that a full bucket keeps the lowest offsets: they have fewer digits,
// and in a run of equal bytes they have the most ahead of them. Globals are copied to locals, which stay in
// registers across the stores.

export function indexShortKeys(): void {
  const table = index + INDEX_HEAD;
  const start = source;
  const shift = 32 - bucketBits;
  const tagShift = sampleBits;
  const stride = strideBits;
  const factor = thirdFactor;
  clear(table, 16 << bucketBits);
  storeWord(index + FILLED, SHORT_KEY);
  for (let sample = (sourceEnd - start - SHORT_KEY) >> stride; sample >= 0; sample--) {
    const hash = hashKey(start + (sample << stride), factor);
    pushEntry(table + ((hash >>> shift) << 4), (hash << tagShift) | sample);
  }
}

/** Long keys lie end to end, so no column of a table of records goes unseen. */
export function indexLongKeys(): void {
  const table = longTable();
  const start = source;
  const shift = 32 - longBucketBits();
  const tagShift = sampleBits;
  const stride = strideBits;
  clear(table, 16 << longBucketBits());
  storeWord(index + FILLED, LONG_KEY);
  for (let sample = (sourceEnd - start - LONG_KEY) >> stride; sample >= 0; sample -= LONG_KEY >> stride) {
    const hash = hashLong(start + (sample << stride));
    pushEntry(table + ((hash >>> shift) << 4), (hash << tagShift) | sample);
  }
}

function probe(table: i32, shift: i32): i32 {
  probed = table;
  probedShift = shift;
  return probeBuckets(index + HASHES, table, shift, sampleBits);
}

/** Looks up a burst of positions. Bit `4 * step + way` is set if that entry may match at `position + step`. */
export function probeShortKeys(position: i32): i32 {
  hashBurst(position, thirdFactor, index + HASHES);
  return probe(index + INDEX_HEAD, 32 - bucketBits);
}

export function probeLongKeys(position: i32): i32 {
  for (let step: i32 = 0; step < BURST; step++)
    storeWord(index + HASHES + (step << 2), hashLong(position + step));
  return probe(longTable(), 32 - longBucketBits());
}

/** The source address behind one bit of the last probe's result. */
export function candidateOf(bit: i32): i32 {
  const bucket = probed + ((loadWord(index + HASHES + (bit & 28)) >>> probedShift) << 4);
  return source + ((loadWord(bucket + ((bit & 3) << 2)) & ~(-1 << sampleBits)) << strideBits);
}
