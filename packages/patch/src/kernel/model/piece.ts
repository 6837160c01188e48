// The piece being coded: a part of one segment that stays within one region on each side. Only this file changes it.
// docs/patch-model.md, "Content".
import { loadWord } from "@fossildelta/runtime/primitives/memory";
import {
  DATA,
  REGION_BIAS,
  REGION_CONTENT,
  REGION_OFFSET,
  SEGMENT_BYTES,
  SEGMENT_COPY,
  SEGMENT_END,
} from "../layout";
import { pieceEnd, regionOf } from "./regions";
import * as window from "./window";

/** The next byte to code. */
export let place: i32 = 0;
export let end: i32 = 0;
/** How far behind `place` the copy reads. During an insert, it is the distance of the last copy. */
export let distance: i32 = 0;
export let content: i32 = 0;
/** The bias of the region that the copy reads. */
export let bias: i32 = 0;
let segment: i32 = 0;
/** What is added to `place` to give its address, and to give the address of the byte that it copies. */
let offset: i32 = 0;
let oldOffset: i32 = 0;

export function resetPieces(): void {
  place = window.targetStart;
  end = place;
  segment = window.segments;
  distance = place - DATA;
}

/** Finds the piece that starts at `place`. */
export function enterPiece(): void {
  while (loadWord(segment + SEGMENT_END) <= place) segment += SEGMENT_BYTES;
  const own = loadWord(segment + SEGMENT_COPY) >> 1;
  if (own !== 0) distance = own;
  const region = regionOf(place);
  const oldRegion = regionOf(place - distance);
  end = pieceEnd(place, own, loadWord(segment + SEGMENT_END));
  content = loadWord(region + REGION_CONTENT);
  offset = loadWord(region + REGION_OFFSET);
  oldOffset = (loadWord(oldRegion + REGION_OFFSET) - distance) | 0;
  bias = loadWord(oldRegion + REGION_BIAS);
}

/** The segment's `SEGMENT_COPY`. */
export function copy(): i32 {
  return loadWord(segment + SEGMENT_COPY);
}

/** The address of a place, counted from this piece. */
export function addressAt(at: i32): i32 {
  return (at + offset) | 0;
}

/** The address of the byte that the copy reads for a place. */
export function oldAddressAt(at: i32): i32 {
  return (at + oldOffset) | 0;
}

export function advance(length: i32): void {
  place += length;
}

/**
 * Passes over bytes of a copy that do not change. The draft already holds them if they come from the source. Bytes from
 * the target may have been edited since.
 * @inline
 */
export function keep(length: i32): void {
  if (place - distance + length > window.sourceEnd) window.repeatBytes(place, distance, length);
  place += length;
}
