// The map of moves says by how much the segments have shifted each address of the source.
// docs/patch-model.md, "The map of moves".
import { fillWords, loadWord } from "@fossildelta/runtime/primitives/memory";
import { SEGMENT_BYTES, SEGMENT_COPY, SEGMENT_END } from "../layout";
import { addressOf, biasOf, pieceEnd } from "./regions";
import { UNKNOWN } from "./shifts";
import * as window from "./window";

/** Copies are drawn in three rounds by their length, so that long ones overwrite short ones, which are less sure. */
const SHORTEST_COPY: i32 = 8;
const MIDDLE_COPY: i32 = 128;
const LONG_COPY: i32 = 2048;

let map: i32 = 0;
let mapBits: i32 = 0;
/** A cell stands for 2^this addresses. */
let cellBits: i32 = 0;

/** The cell of an address, which counts as unsigned, or the end of the map. */
function cellOf(address: i32): i32 {
  const cell = address >>> cellBits;
  return cell >>> mapBits === 0 ? cell : 1 << mapBits;
}

function drawCopy(start: i32, end: i32, distance: i32): void {
  for (let place = start, next: i32 = 0; place < end && place - distance < window.sourceEnd; place = next) {
    next = pieceEnd(place, distance, end);
    const address = addressOf(place - distance);
    const first = (address + biasOf(place - distance) + ((1 << cellBits) >> 1)) | 0;
    const cell = cellOf(first);
    const count = cellOf((first + next - place) | 0) - cell;
    if (count > 0) fillWords(map + (cell << 2), count, (addressOf(place) - address) | 0);
  }
}

/** A copy that a later round draws again is left out. */
function drawCopies(shortest: i32, limit: i32): void {
  for (
    let segment = window.segments, start = window.targetStart;
    start < window.targetEnd;
    segment += SEGMENT_BYTES
  ) {
    const end = loadWord(segment + SEGMENT_END);
    const distance = loadWord(segment + SEGMENT_COPY) >> 1;
    if (distance !== 0 && end - start >= shortest && end - start < limit) drawCopy(start, end, distance);
    start = end;
  }
}

/** `table` has 2^`bits` cells. */
export function drawMoveMap(table: i32, bits: i32, bitsOfCell: i32): void {
  map = table;
  mapBits = bits;
  cellBits = bitsOfCell;
  fillWords(map, 1 << mapBits, UNKNOWN);
  drawCopies(SHORTEST_COPY, MIDDLE_COPY);
  drawCopies(MIDDLE_COPY, LONG_COPY);
  drawCopies(LONG_COPY, window.targetEnd);
}

/** @inline */
export function mappedShift(address: i32, bias: i32): i32 {
  const cell = (address + bias) >>> cellBits;
  return cell >>> mapBits === 0 ? loadWord(map + (cell << 2)) : UNKNOWN;
}
