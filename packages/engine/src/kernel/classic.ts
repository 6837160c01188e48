// Fossil's own search, by D. Richard Hipp, written from the description in docs/algorithm.md.
// Every quirk here shows in the output, which must equal Fossil's byte for byte.

import { larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { unsignedRemainder } from "@fossildelta/runtime/primitives/bits";
import { runBackward, runForward } from "@fossildelta/runtime/primitives/compare";
import { clear, load8, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { COPY_BYTES, COPY_DIAGONAL, COPY_END, COPY_START } from "./copy-stack";
import { digits } from "./digits";

const WINDOW: i32 = 16;
const MAX_CANDIDATES: i32 = 250;

let source: i32 = 0;
let sourceEnd: i32 = 0;
let targetEnd: i32 = 0;
let bucketCount: i32 = 0;
/** For each bucket its latest window, and for each window the one before it. Windows count from 1. */
let heads: i32 = 0;
let links: i32 = 0;

function signedByte(address: i32): i32 {
  return (load8(address) << 24) >> 24;
}

/** The plain sum of a window's bytes in the low half, and their weighted sum in the high half. */
function hashWindow(start: i32): i32 {
  let plain: i32 = 0;
  let weighted: i32 = 0;
  for (let address = start; address < start + WINDOW; address += 2) {
    const first = plain + signedByte(address);
    plain = first + signedByte(address + 1);
    weighted += first + plain;
  }
  return (plain & 0xffff) | (weighted << 16);
}

/** Turns the hash of the window at `start` into that of the next. */
function rollHash(hash: i32, start: i32): i32 {
  const leaving = signedByte(start);
  const plain = (hash & 0xffff) - leaving + signedByte(start + WINDOW);
  return (plain & 0xffff) | (((hash >> 16) - WINDOW * leaving + plain) << 16);
}

function headOf(hash: i32): i32 {
  return heads + (unsignedRemainder(hash, bucketCount) << 2);
}

/** Names a source of more than 16 bytes, and a table with room for 8 bytes per 16 of it, plus 8. */
export function selectClassicSource(start: i32, length: i32, table: i32): void {
  source = start;
  sourceEnd = start + length;
  bucketCount = length >> 4;
  heads = table;
  links = table + (bucketCount << 2);
}

export function indexClassicSource(): void {
  clear(heads, bucketCount << 2);
  let window: i32 = 1;
  for (let start = source; start < sourceEnd - WINDOW; start += WINDOW) {
    const head = headOf(hashWindow(start));
    storeWord(links + (window << 2), loadWord(head));
    storeWord(head, window++);
  }
}

/** Stores at `copy` the longest match at `position` that pays for itself, and returns its end, or 0. */
function storeBestMatch(first: i32, base: i32, position: i32, copy: i32): i32 {
  let bestLength: i32 = 0;
  let bestEnd: i32 = 0;
  let window = first;
  for (let tried: i32 = 0; window !== 0 && tried < MAX_CANDIDATES; tried++) {
    const offset = (window - 1) * WINDOW;
    const candidate = source + offset;
    const forward = runForward(candidate, position, smaller(sourceEnd - candidate, targetEnd - position));
    // Fossil never extends a match onto the source's first byte.
    const backward =
      offset === 0 ? 0 : runBackward(candidate, position, smaller(offset - 1, position - base));
    const length = forward + backward;
    const start = position - backward;
    if (
      length > bestLength &&
      length >= digits(start - base) + digits(length) + digits(offset - backward) + 3
    ) {
      bestLength = length;
      bestEnd = position + forward;
      storeWord(copy + COPY_START, start);
      storeWord(copy + COPY_END, bestEnd);
      storeWord(copy + COPY_DIAGONAL, candidate - position);
    }
    window = loadWord(links + (window << 2));
  }
  return bestEnd;
}

/**
 * Goes on from the copy at `top`, and stores the copies that Fossil would find with windows that start from
 * `from` up to `to`. Returns the address of the last copy.
 */
export function findClassicCopies(from: i32, to: i32, end: i32, top: i32): i32 {
  targetEnd = end;
  let last = top;
  let base = loadWord(top + COPY_END);
  let position = larger(from, base);
  let hash = hashWindow(position);
  // `base` is the first byte that no copy covers, and `hash` is that of the window at `position`.
  while (base + WINDOW < end && position + WINDOW <= end && position < to) {
    const matchEnd = storeBestMatch(loadWord(headOf(hash)), base, position, last + COPY_BYTES);
    if (matchEnd === 0) {
      hash = rollHash(hash, position++);
    } else {
      last += COPY_BYTES;
      base = matchEnd;
      position = matchEnd;
      hash = hashWindow(matchEnd);
    }
  }
  return last;
}
