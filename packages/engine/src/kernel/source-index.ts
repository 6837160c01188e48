// Three hash tables of the source, each sampled at a stride and filled when first needed. A bucket holds four
// entries; an entry is a sample's number above spare bits of its hash, so most false candidates are refused
// without reading the source.
import { larger } from "@fossildelta/runtime/primitives/arithmetic";
import { leadingZeros } from "@fossildelta/runtime/primitives/bits";
import { THIRD_FACTOR } from "@fossildelta/runtime/primitives/hash-factors";
import {
  hashBurst,
  hashKey,
  hashLongKey,
  probeBuckets,
  pushEntry,
  pushKeys,
} from "@fossildelta/runtime/primitives/hashing";
import { clear, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";

/** The bytes that a short key may read. */
export const SHORT_KEY: i32 = 12;
/** Tells places apart where short keys repeat too often, as in tables and small alphabets. */
export const LONG_KEY: i32 = 32;
/** Long keys lie end to end, so no column of a table of records goes unseen. */
const LONG_STRIDE_BITS: i32 = 5;
/** Positions looked up at once: their cache misses overlap, and their hits fill one 32-bit mask. */
export const BURST: i32 = 8;

/** The tables, as flags: short keys at the stride, short keys at half of it, and long keys. */
export const SPARSE: i32 = 1;
export const DENSE: i32 = 2;
export const LONG: i32 = 4;

/** The words before the tables. The first has the tables that are filled; the caller zeroes it for a new source. */
const FILLED: i32 = 0;
const HASHES: i32 = 64;
const BUCKETS: i32 = 96;
export const INDEX_HEAD: i32 = 128;

export let source: i32 = 0;
export let sourceEnd: i32 = 0;
/**
 * The tables that this target has needed so far. An earlier target may have filled others, but those are ignored, so
 * that a delta does not depend on earlier calls.
 */
export let inUse: i32 = 0;
export let strideBits: i32 = 0;
let index: i32 = 0;
let bucketBits: i32 = 0;
let sparseKey: i32 = 0;
let denseKey: i32 = 0;
let tagBits: i32 = 0;

/** The table of short keys that is in use. */
let shortTable: i32 = 0;
let shortShift: i32 = 0;
let shortStrideBits: i32 = 0;
/** The multiplier of a key's third word. Its low zero bits drop the bytes that the key does not have. */
let thirdFactor: i32 = 0;

/**
 * Names the source and its index, and starts with no table in use. The index takes `INDEX_HEAD + (64 << buckets)`
 * bytes, or half as much for tables if `dense` is 0. The keys of the two short tables have 8 to 12 bytes.
 */
export function selectIndex(
  start: i32,
  length: i32,
  address: i32,
  buckets: i32,
  stride: i32,
  sparse: i32,
  dense: i32,
): void {
  source = start;
  sourceEnd = start + length;
  index = address;
  bucketBits = buckets;
  strideBits = stride;
  sparseKey = sparse;
  denseKey = dense;
  tagBits = leadingZeros((length >> (stride - 1)) | 1);
  inUse = 0;
}

/** Sizes the table of long keys so that it has as many samples for each bucket as the tables of short keys. */
function longBucketBits(): i32 {
  return larger(bucketBits + strideBits - LONG_STRIDE_BITS, 1);
}

function longTable(): i32 {
  return index + INDEX_HEAD + (16 << bucketBits);
}

/**
 * Fills backwards, so that a full bucket keeps the lowest offsets: they have fewer digits, and in a run of equal
 * bytes they have the most ahead of them.
 */
function fillTable(kind: i32, table: i32, shift: i32, stride: i32): void {
  inUse |= kind;
  if ((loadWord(index + FILLED) & kind) !== 0) return;
  storeWord(index + FILLED, loadWord(index + FILLED) | kind);
  clear(table, 16 << (32 - shift));
  let count = ((sourceEnd - source - (kind === LONG ? LONG_KEY : SHORT_KEY)) >> stride) + 1;
  while (count > 0 && (count & 3) !== 0) {
    const address = source + (--count << stride);
    const hash = kind === LONG ? hashLongKey(address) : hashKey(address, thirdFactor);
    pushEntry(table + ((hash >>> shift) << 4), (count << tagBits) | (hash & ~(-1 << tagBits)));
  }
  pushKeys(table, shift, tagBits, source, stride, count, kind === LONG ? -1 : thirdFactor);
}

/** Makes `SPARSE` or `DENSE` the table of short keys. */
export function useShortKeys(kind: i32): void {
  const finer = kind >> 1;
  const key = kind === DENSE ? denseKey : sparseKey;
  if (key === 0) return;
  shortTable = index + INDEX_HEAD + ((finer << 5) << bucketBits);
  shortShift = 32 - bucketBits - finer;
  shortStrideBits = strideBits - finer;
  thirdFactor = key === 8 ? 0 : THIRD_FACTOR << (8 * (SHORT_KEY - key));
  fillTable(kind, shortTable, shortShift, shortStrideBits);
}

export function useLongKeys(): void {
  fillTable(LONG, longTable(), 32 - longBucketBits(), LONG_STRIDE_BITS);
}

/** Looks up a burst of positions. Bit `4 * step + way` is set if that entry may match at `position + step`. */
export function probe(position: i32, isLong: boolean): i32 {
  let table = shortTable;
  let shift = shortShift;
  if (isLong) {
    table = longTable();
    shift = 32 - longBucketBits();
    for (let step: i32 = 0; step < BURST; step++)
      storeWord(index + HASHES + (step << 2), hashLongKey(position + step));
  } else hashBurst(position, thirdFactor, index + HASHES);
  return probeBuckets(index + HASHES, table, shift, ~(-1 << tagBits));
}

/** The source offset behind one bit of the last probe's result. */
export function offsetOf(bit: i32, isLong: boolean): i32 {
  const entry = loadWord(loadWord(index + BUCKETS + (bit & 28)) + ((bit & 3) << 2));
  return (entry >>> tagBits) << (isLong ? LONG_STRIDE_BITS : shortStrideBits);
}
