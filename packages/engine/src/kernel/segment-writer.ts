// Turns the copies of each window into the bytes of a delta: it fits them to characters, joins them across
// windows and inserts what lies between them. Each copy it keeps pays for itself and for the head of the insert
// before it, which is why a delta is at most 21 bytes longer than its target. Sizes and offsets are unsigned.
import { moveBlocks } from "@fossildelta/runtime/primitives/blocks";
import { load8, loadWord, store8 } from "@fossildelta/runtime/primitives/memory";
import { COPY_BYTES, COPY_DIAGONAL, COPY_END, COPY_START } from "./copy-stack";
import { digits } from "./digits";
import { AT_SIGN, COLON, COMMA, LINE_FEED } from "./syntax";

/** No copy and insert head together cost more. */
const ALWAYS_PAYS: i32 = 21;

let isText: i32 = 0;
/** A copy of at least this length is written without asking whether it pays. */
let surelyPays: i32 = 0;
/** The last copy is held back, as the next may continue it. */
let heldOffset: i32 = 0;
let heldLength: i32 = 0;
/** The bytes that earlier windows left to be inserted, since the insert's length was not known. */
let backlog: i32 = 0;
/** Where the last window's output needs that backlog, or 0. */
let gap: i32 = 0;

/** Returns the address after the operator. The first 64 bytes of memory are the digits. */
export function writeInteger(to: i32, value: i32, operator: i32): i32 {
  const end = to + digits(value);
  // One digit and two take the same steps, since no branch could predict which a length has.
  store8(to, load8((value >> 6) & 63));
  store8(end - 1, load8(value & 63));
  store8(end, operator);
  if (end - to > 2) {
    for (let at = end - 2, rest = value >>> 6; at >= to; at--, rest >>= 6) store8(at, load8(rest & 63));
  }
  return end + 1;
}

/** Writes the header. `priced` says that the copies are known to give a smallest delta, so that none is left out. */
export function beginDelta(to: i32, targetSize: i32, text: i32, priced: i32): i32 {
  isText = text;
  surelyPays = priced === 0 ? ALWAYS_PAYS : 1;
  heldLength = 0;
  backlog = 0;
  return writeInteger(to, targetSize, LINE_FEED);
}

function isInsideCharacter(address: i32): boolean {
  return (load8(address) & 0xc0) === 0x80;
}

function pays(length: i32, offset: i32, inserted: i32, endsTarget: boolean): boolean {
  return length >= 3 + digits(offset) + (inserted === 0 || endsTarget ? 0 : digits(inserted) + 1);
}

/** Writes the held copy, and an insert of the backlog and of the bytes from `start` up to `end`. */
function writeUpTo(output: i32, start: i32, end: i32, gapBytes: i32): i32 {
  let to = output;
  if (heldLength !== 0) to = writeInteger(writeInteger(to, heldLength, AT_SIGN), heldOffset, COMMA);
  heldLength = 0;
  const inserted = (end - start + backlog) | 0;
  if (inserted === 0) return to;
  to = writeInteger(to, inserted, COLON);
  if (backlog !== 0) {
    gap = to;
    to += gapBytes;
    backlog = 0;
  }
  moveBlocks(to, start, end - start);
  return to + end - start;
}

/**
 * Writes at `output` the copies above `bottom` up to `top`, for the window from `window` up to `windowEnd`, and
 * returns the address reached. `targetEnd` is `windowEnd` for the last window, and 0 for the others. If the
 * backlog is written, `gapBytes` are left for it.
 */
export function writeWindow(
  output: i32,
  bottom: i32,
  top: i32,
  source: i32,
  window: i32,
  windowEnd: i32,
  targetEnd: i32,
  gapBytes: i32,
): i32 {
  let to = output;
  let covered = window;
  gap = 0;
  for (let copy = bottom + COPY_BYTES; copy <= top; copy += COPY_BYTES) {
    let start = loadWord(copy + COPY_START);
    let end = loadWord(copy + COPY_END);
    if (isText !== 0) {
      while (start < end && isInsideCharacter(start)) start++;
      while (end > start && end < windowEnd && isInsideCharacter(end)) end--;
    }
    const offset = (start + loadWord(copy + COPY_DIAGONAL) - source) | 0;
    const inserted = (start - covered + backlog) | 0;
    if ((inserted | (offset ^ (heldOffset + heldLength))) !== 0 || heldLength === 0) {
      if (end - start < surelyPays && !pays(end - start, offset, inserted, end === targetEnd)) continue;
      to = writeUpTo(to, covered, start, gapBytes);
      heldOffset = offset;
    }
    heldLength = (heldLength + end - start) | 0;
    covered = end;
  }
  if (targetEnd !== 0) return writeUpTo(to, covered, windowEnd, gapBytes);
  backlog = (backlog + windowEnd - covered) | 0;
  return to;
}

export function backlogBytes(): i32 {
  return backlog;
}

export function backlogGap(): i32 {
  return gap;
}
