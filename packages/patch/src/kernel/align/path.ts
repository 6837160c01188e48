// The segments that the search has opened, each linked to the one before it, and the price of opening another.

import { absolute, bitLength, flag, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { runForward } from "@fossildelta/runtime/primitives/compare";
import { loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { SEGMENT_BYTES, SEGMENT_COPY, SEGMENT_END } from "../layout";
import { copyPrice } from "./prices";

const NODE_START: i32 = 0;
export const NODE_DISTANCE: i32 = 4;
const NODE_PREVIOUS: i32 = 8;
/** The three most recent distances, this segment's included. */
export const NODE_RECENT: i32 = 12;
/** In an insert, where the reading of the copy before it ended. */
const NODE_SOURCE_END: i32 = 24;
const NODE_BYTES: i32 = 28;
/** A start is priced by how recent its reference point is, and by the bits of its step from there. */
const RANK_PRICE: i32 = 24;
const STEP_BIT_PRICE: i32 = 20;

let nodes: i32 = 0;
let nextNode: i32 = 0;
let firstSegment: i32 = 0;
let nextSegment: i32 = 0;
/** The last segment is not yet written. It has a start and a distance, and no edit from `exactStart` on. */
let openStart: i32 = 0;
let openDistance: i32 = 0;
let exactStart: i32 = 0;
/**
 * A stretch of this many bytes without an edit is worth a segment of its own, since the decoder passes it in one
 * step.
 */
let longExactRun: i32 = 0;
let farPrice: i32 = 0;

export function beginPath(
  nodeTable: i32,
  segmentTable: i32,
  start: i32,
  distance: i32,
  far: i32,
  exactRun: i32,
): i32 {
  openStart = start;
  exactStart = start;
  openDistance = 0;
  longExactRun = exactRun;
  nodes = nodeTable;
  nextNode = nodes + NODE_BYTES;
  firstSegment = segmentTable;
  nextSegment = segmentTable;
  farPrice = far;
  storeWord(nodes + NODE_START, start);
  storeWord(nodes + NODE_DISTANCE, 0);
  storeWord(nodes + NODE_PREVIOUS, 0);
  for (let at = nodes + NODE_RECENT; at < nodes + NODE_SOURCE_END; at += 4) storeWord(at, distance);
  storeWord(nodes + NODE_SOURCE_END, start - distance);
  return nodes;
}

/** The price of a copy at `distance` that follows `node` at `place`. */
export function priceOfCopy(node: i32, place: i32, distance: i32): i32 {
  let price = farPrice;
  for (let rank: i32 = 0; rank < 3; rank++)
    price = smaller(
      price,
      rank * RANK_PRICE +
        STEP_BIT_PRICE * bitLength(absolute(distance - loadWord(node + NODE_RECENT + 4 * rank))),
    );
  if (loadWord(node + NODE_DISTANCE) === 0)
    price = smaller(
      price,
      8 + STEP_BIT_PRICE * bitLength(absolute(place - distance - loadWord(node + NODE_SOURCE_END))),
    );
  return copyPrice + price;
}

export function addNode(previous: i32, start: i32, distance: i32): i32 {
  const node = nextNode;
  nextNode += NODE_BYTES;
  const first = loadWord(previous + NODE_RECENT);
  const second = loadWord(previous + NODE_RECENT + 4);
  const isKnown = distance === 0 || distance === first;
  storeWord(node + NODE_START, start);
  storeWord(node + NODE_DISTANCE, distance);
  storeWord(node + NODE_PREVIOUS, previous);
  storeWord(node + NODE_RECENT, distance === 0 ? first : distance);
  storeWord(node + NODE_RECENT + 4, isKnown ? second : first);
  storeWord(
    node + NODE_RECENT + 8,
    isKnown || distance === second ? loadWord(previous + NODE_RECENT + 8) : second,
  );
  storeWord(node + NODE_SOURCE_END, start - first);
  return node;
}

function addSegment(end: i32, copy: i32): void {
  storeWord(nextSegment + SEGMENT_END, end);
  storeWord(nextSegment + SEGMENT_COPY, copy);
  nextSegment += SEGMENT_BYTES;
  openStart = end;
}

/** Ends the open segment at `end`. A long stretch without an edit at its end becomes an exact copy of its own. */
export function closeSegment(end: i32): void {
  if (end === openStart) return;
  if (exactStart > openStart && end - exactStart >= longExactRun)
    addSegment(exactStart, 2 * openDistance + 1);
  addSegment(end, 2 * openDistance + flag(exactStart > openStart));
}

function extendPath(start: i32, end: i32, distance: i32): void {
  if (distance !== openDistance) closeSegment(start);
  openDistance = distance;
  exactStart = larger(exactStart, openStart);
  for (let at = start; at < end && distance !== 0; at++) {
    at += runForward(at, at - distance, end - at);
    if (at === end) break;
    if (at - exactStart >= longExactRun) closeSegment(at);
    exactStart = at + 1;
  }
}

/** Adds the path that ends with `last` at `end` to the segments, and starts anew from it. Returns its new address. */
export function settlePath(last: i32, end: i32): i32 {
  let later: i32 = 0;
  for (let node = last; node !== 0; ) {
    const previous = loadWord(node + NODE_PREVIOUS);
    storeWord(node + NODE_PREVIOUS, later);
    later = node;
    node = previous;
  }
  for (let node = later; node !== 0; node = loadWord(node + NODE_PREVIOUS)) {
    const next = loadWord(node + NODE_PREVIOUS);
    const stop = next === 0 ? end : loadWord(next + NODE_START);
    if (stop > loadWord(node + NODE_START))
      extendPath(loadWord(node + NODE_START), stop, loadWord(node + NODE_DISTANCE));
  }
  for (let at: i32 = 0; at < NODE_BYTES; at += 4) storeWord(nodes + at, loadWord(last + at));
  storeWord(nodes + NODE_START, end);
  nextNode = nodes + NODE_BYTES;
  return nodes;
}

export function segmentCount(): i32 {
  return (nextSegment - firstSegment) >> 3;
}
