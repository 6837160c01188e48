// A hash table of the source, sampled at a stride. A bucket holds four entries; an entry is a sample's
// number under spare bits of its hash, so most false candidates are refused without reading the source.
import { larger } from "./arithmetic";
import { clear, leadingZeros, load32, multiply, pushEntry, store32, taggedEntries } from "./primitives";

/** About the shortest match that pays for its copy. */
export const SHORT_KEY: i32 = 8;
/** Tells places apart where short keys repeat too often, as in tables and small alphabets. */
export const LONG_KEY: i32 = 32;
/** Positions looked up at once: their cache misses overlap, and their hits fill one 32-bit mask. */
export const BURST: i32 = 8;

/** Odd multipliers with well-spread bits. */
const GOLDEN: i32 = -1640531535;
const MIXER: i32 = -2048144777;

export let source: i32 = 0;
export let sourceEnd: i32 = 0;
/** The longest key in the table so far. It lives in memory, because it outlasts a call. */
let keyAddress: i32 = 0;
let table: i32 = 0;
let strideBits: i32 = 0;
let bucketShift: i32 = 0;
let sampleBits: i32 = 0;

/** Names the source and its index: 16 bytes that the caller zeroes for a new source, then the buckets. */
export function selectSource(start: i32, length: i32, index: i32, bucketBits: i32, stride: i32): void {
  source = start;
  sourceEnd = start + length;
  keyAddress = index;
  table = index + 16;
  strideBits = stride;
  bucketShift = 32 - bucketBits;
  sampleBits = 32 - leadingZeros(length >> stride);
}

function hashShort(address: i32): i32 {
  const first = multiply(load32(address), GOLDEN);
  return multiply(((first << 15) | (first >>> 17)) ^ load32(address + 4), MIXER);
}

function hashLong(address: i32): i32 {
  const front = multiply(hashShort(address), GOLDEN) ^ hashShort(address + 8);
  const back = multiply(hashShort(address + 16), MIXER) ^ hashShort(address + 24);
  return multiply(multiply(front, GOLDEN) ^ back, MIXER);
}

function hashKey(address: i32, key: i32): i32 {
  return key === SHORT_KEY ? hashShort(address) : hashLong(address);
}

export function indexedKey(): i32 {
  return load32(keyAddress);
}

/** Adds the source under `key`: first the short one, then perhaps the long one. */
export function indexSource(key: i32): void {
  // Locals stay in registers; globals would be read again after each store.
  const start = source;
  const buckets = table;
  const shift = bucketShift;
  const tagShift = sampleBits;
  const stride = strideBits;
  const step = key === SHORT_KEY ? 1 : larger(LONG_KEY >> stride, 1);
  if (key === SHORT_KEY) clear(buckets, 16 << (32 - shift));
  store32(keyAddress, key);
  // Backwards, so that a full bucket keeps the lowest offsets: they have fewer digits, and in a run of
  // equal bytes they have the most ahead of them.
  for (let sample = (sourceEnd - start - key) >> stride; sample >= 0; sample -= step) {
    const hash = hashKey(start + (sample << stride), key);
    pushEntry(buckets + ((hash >>> shift) << 4), (hash << tagShift) | sample);
  }
}

/** Looks up a burst of positions. Bit `4 * step + way` is set if that entry may match at `position + step`. */
export function probe(position: i32, key: i32): i32 {
  const buckets = table;
  const shift = bucketShift;
  const tagShift = sampleBits;
  let hits: i32 = 0;
  for (let step = BURST - 1; step >= 0; step--) {
    const hash = hashKey(position + step, key);
    hits = (hits << 4) | taggedEntries(buckets + ((hash >>> shift) << 4), hash << tagShift, -1 << tagShift);
  }
  return hits;
}

/** The source address behind one bit of what `probe` returned. */
export function candidateOf(position: i32, key: i32, bit: i32): i32 {
  const bucket = table + ((hashKey(position + (bit >> 2), key) >>> bucketShift) << 4);
  return source + ((load32(bucket + ((bit & 3) << 2)) & ~(-1 << sampleBits)) << strideBits);
}
