// For a source too large to hold: a coarse index that says roughly where in the source each part of a window lies. Each
// sample of the source is called an anchor. Its bytes are not in memory, so a match is confirmed by a second hash of
// them, called its voucher.
import { smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply, trailingZeros } from "@fossildelta/runtime/primitives/bits";
import { FIRST_FACTOR, SECOND_FACTOR } from "@fossildelta/runtime/primitives/hash-factors";
import { hashKey, hashLongKey, pushEntry, taggedEntries } from "@fossildelta/runtime/primitives/hashing";
import { loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { LONG_KEY } from "./source-index";

/** A source has at most 2^`ANCHOR_BITS` anchors. The other bits of a table entry hold a part of the hash. */
export const ANCHOR_BITS: i32 = 23;
/** An edit may spoil this many anchors in a row without losing the diagonal. */
const PEEKS: i32 = 4;
/** Where nothing matches, at most this many strides are skipped for each one searched. */
const MAX_SKIPPED_STRIDES: i32 = 16;
/** The lowest bit of a voucher says that an earlier anchor has the same bytes. */
const REPEATED: i32 = 1;
/** This many buckets are fetched into the cache at once. */
const FETCHED: i32 = 16;

let table: i32 = 0;
let bucketShift: i32 = 0;
let vouchers: i32 = 0;
let anchorCount: i32 = 0;
let stride: i32 = 0;

/** Names the index: `16 << buckets` bytes of table, which start as zeros, then 4 bytes for each anchor. */
export function selectAnchors(address: i32, buckets: i32, count: i32, strideBytes: i32): void {
  table = address;
  bucketShift = 32 - buckets;
  vouchers = address + (16 << buckets);
  anchorCount = count;
  stride = strideBytes;
}

function voucherOf(address: i32): i32 {
  const front = multiply(hashKey(address, 0), SECOND_FACTOR) ^ hashKey(address + 8, FIRST_FACTOR);
  return (multiply(front, SECOND_FACTOR) ^ hashKey(address + 20, FIRST_FACTOR)) & ~REPEATED;
}

function isAnchor(anchor: i32, position: i32): boolean {
  return (loadWord(vouchers + (anchor << 2)) & ~REPEATED) === voucherOf(position);
}

/** The anchor that has the bytes at `position`, or -1. */
function lookUp(position: i32): i32 {
  const hash = hashLongKey(position);
  const bucket = table + ((hash >>> bucketShift) << 4);
  for (
    let ways = taggedEntries(bucket, hash << ANCHOR_BITS, -1 << ANCHOR_BITS);
    ways !== 0;
    ways &= ways - 1
  ) {
    const anchor = loadWord(bucket + (trailingZeros(ways) << 2)) & ~(-1 << ANCHOR_BITS);
    if (isAnchor(anchor, position)) return anchor;
  }
  return -1;
}

/**
 * Reads the buckets of the next keys, which lie `step` bytes apart and not past `last`, and returns the position
 * after them. The table is far larger than the cache, and in so tight a loop the misses overlap.
 */
function fetchBuckets(start: i32, step: i32, last: i32): i32 {
  const end = smaller(start + FETCHED * step, last + 1);
  let seen: i32 = 0;
  for (let position = start; position < end; position += step)
    seen |= loadWord(table + ((hashLongKey(position) >>> bucketShift) << 4));
  // This word lies in the margin. Storing it keeps the compiler from dropping the reads.
  storeWord(table - 4, seen);
  return end;
}

/** Adds the anchors in a piece of the source, which starts with anchor `first`. */
export function addAnchors(start: i32, length: i32, first: i32): void {
  let anchor = first;
  const last = start + length - LONG_KEY;
  let fetched = start;
  for (let address = start; address <= last; address += stride) {
    if (address >= fetched) fetched = fetchBuckets(address, stride, last);
    const isNew = lookUp(address) < 0;
    storeWord(vouchers + (anchor << 2), voucherOf(address) | (isNew ? 0 : REPEATED));
    // Of several equal anchors only the first enters the table, because in repetitive data it starts the longest match.
    if (isNew) {
      const hash = hashLongKey(address);
      pushEntry(table + ((hash >>> bucketShift) << 4), (hash << ANCHOR_BITS) | anchor);
    }
    anchor++;
  }
}

/**
 * The last position up to `last` at which the anchors after `first` still follow it. Repeated anchors, such as the
 * padding of records, match on a wrong diagonal too, so they do not make up for unique ones that are missed.
 */
function followAnchors(start: i32, first: i32, last: i32): i32 {
  let reached = start;
  let missed: i32 = 0;
  for (
    let position = start + stride, anchor = first + 1;
    position <= smaller(last, reached + PEEKS * stride) && missed < PEEKS && anchor < anchorCount;
    position += stride, anchor++
  ) {
    const matches = isAnchor(anchor, position);
    if (matches) reached = position;
    if ((loadWord(vouchers + (anchor << 2)) & REPEATED) === 0) missed = matches ? 0 : missed + 1;
  }
  return reached;
}

/**
 * Stores three words at `runs` for each run of anchors in `length` bytes at `start`: where it starts and ends,
 * counted from `start`, and its first anchor. Returns the address after the last.
 */
export function findAnchors(start: i32, length: i32, runs: i32): i32 {
  const last = start + length - LONG_KEY;
  let next = runs;
  let end = start;
  let skipAt = start + stride;
  let fetched = start;
  for (let position = start; position <= last; position++) {
    if (position >= fetched) fetched = fetchBuckets(position, 1, last);
    const anchor = lookUp(position);
    if (anchor >= 0) {
      // A lone anchor may be a common phrase from elsewhere, so the search goes on within it.
      const reached = followAnchors(position, anchor, last);
      if (reached === position && position < end) continue;
      end = reached + LONG_KEY;
      storeWord(next, position - start);
      storeWord(next + 4, end - start);
      storeWord(next + 8, anchor);
      next += 12;
      position = reached;
      skipAt = end + 2 * stride;
    } else if (position >= skipAt) {
      // Any `stride` positions in a row meet an anchor if they lie in a match, so a skip follows each such search.
      position += smaller((position - end) >> 2, MAX_SKIPPED_STRIDES * stride);
      skipAt = position + stride;
    }
  }
  return next;
}
