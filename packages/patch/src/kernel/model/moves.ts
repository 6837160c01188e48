// Where the parts of a program went. The segments say so, and so do the pointers that have been decoded.

import { flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, fillWords, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import {
  REGION_BIAS,
  REGION_BYTES,
  REGION_END,
  REGION_SKEW,
  REGIONS,
  SEGMENT_BYTES,
  SEGMENT_COPY,
  SEGMENT_END,
} from "../layout";
import {
  cellBits,
  mapBits,
  moves,
  regionCount,
  segments,
  shiftBits,
  shifts,
  sourceEnd,
  targetEnd,
  targetStart,
} from "./window";

/** Stands for a shift that is not known. */
export const UNKNOWN: i32 = 0x7fffffff;

/** How often, up to 3, the shift that `recall` last gave has been confirmed. */
export let trust: i32 = 0;

export function regionOf(place: i32): i32 {
  let low: i32 = 0;
  for (let high = regionCount - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (place < loadWord(REGIONS + middle * REGION_BYTES + REGION_END)) high = middle;
    else low = middle + 1;
  }
  return REGIONS + low * REGION_BYTES;
}

export function addressOf(place: i32): i32 {
  return (place + loadWord(regionOf(place) + REGION_SKEW)) | 0;
}

/** Where a copy that has come to `place` first crosses into another region, or else `end`. */
export function pieceEnd(place: i32, distance: i32, end: i32): i32 {
  return smaller(
    smaller(end, loadWord(regionOf(place) + REGION_END)),
    loadWord(regionOf(place - distance) + REGION_END) + distance,
  );
}

function mapCopy(start: i32, end: i32, distance: i32): void {
  for (let place = start, next: i32 = 0; place < end && place - distance < sourceEnd; place = next) {
    next = pieceEnd(place, distance, end);
    const address = addressOf(place - distance);
    const first = (address + loadWord(regionOf(place - distance) + REGION_BIAS) + ((1 << cellBits) >> 1)) | 0;
    const cell = first >>> cellBits;
    const count = smaller((first + next - place) >>> cellBits, 1 << mapBits) - cell;
    if (count > 0) fillWords(moves + (cell << 2), count, (addressOf(place) - address) | 0);
  }
}

/** Forgets all shifts, and draws the map from the segments. */
export function resetMoves(): void {
  clear(shifts, 4 << shiftBits);
  fillWords(moves, 1 << mapBits, UNKNOWN);
  // Longer copies are drawn later, and so overwrite shorter ones.
  for (let shortest: i32 = 8; shortest <= 4096; shortest <<= 4) {
    for (let segment = segments, start = targetStart; start < targetEnd; segment += SEGMENT_BYTES) {
      const end = loadWord(segment + SEGMENT_END);
      const distance = loadWord(segment + SEGMENT_COPY) >> 1;
      if (distance !== 0 && end - start >= shortest) mapCopy(start, end, distance);
      start = end;
    }
  }
}

/** By how much the segments say that an address has moved. */
export function mappedShift(address: i32, bias: i32): i32 {
  const cell = (address + bias) >>> cellBits;
  return cell >>> mapBits === 0 ? loadWord(moves + (cell << 2)) : UNKNOWN;
}

/** An entry is a key's hash with its trust in the lowest two bits, then a shift. */
function entryOf(key: i32): i32 {
  return shifts + ((key >>> (33 - shiftBits)) << 3);
}

export function recall(name: i32, value: i32): i32 {
  const key = hash(name, value);
  const entry = entryOf(key);
  const isThere = (loadWord(entry) ^ key) >> 2 === 0;
  trust = isThere ? loadWord(entry) & 3 : 0;
  return isThere ? loadWord(entry + 4) : UNKNOWN;
}

export function remember(name: i32, value: i32, shift: i32): void {
  const key = hash(name, value);
  const entry = entryOf(key);
  const known = loadWord(entry) ^ (key & -4);
  const isConfirmed = known >>> 2 === 0 && loadWord(entry + 4) === shift;
  storeWord(entry, (key & -4) | (isConfirmed ? known + flag(known < 3) : 0));
  storeWord(entry + 4, shift);
}
