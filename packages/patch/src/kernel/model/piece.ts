// The piece being coded: a part of one segment that stays within one region on each side.
import { loadWord } from "@fossildelta/runtime/primitives/memory";
import {
  DATA,
  REGION_BIAS,
  REGION_CONTENT,
  REGION_SKEW,
  SEGMENT_BYTES,
  SEGMENT_COPY,
  SEGMENT_END,
} from "../layout";
import { pieceEnd, regionOf } from "./moves";
import { segments, targetStart } from "./window";

/** The next byte to code. */
export let place: i32 = 0;
export let end: i32 = 0;
export let segment: i32 = 0;
/** How far behind `place` the copy reads. During an insert, it is the distance of the last copy. */
export let distance: i32 = 0;
export let content: i32 = 0;
/** What is added to `place` to give its address, and to give the address of the byte that it copies. */
export let skew: i32 = 0;
export let oldSkew: i32 = 0;
export let bias: i32 = 0;

export function resetPieces(): void {
  place = targetStart;
  end = targetStart;
  segment = segments;
  distance = targetStart - DATA;
}

export function advance(length: i32): void {
  place += length;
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
  skew = loadWord(region + REGION_SKEW);
  oldSkew = (loadWord(oldRegion + REGION_SKEW) - distance) | 0;
  bias = loadWord(oldRegion + REGION_BIAS);
}
