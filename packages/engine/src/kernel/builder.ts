// Builds a target from plain segments: those that are sound, lie whole in the given part of the delta, have
// integers of at most five digits and are not empty. It stops before anything else, and reports no fault.
// This is a module of its own, so that a bundle that only applies deltas does not carry the matcher.
import { smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { moveBlocks } from "@fossildelta/runtime/primitives/blocks";
import { load8, store8 } from "@fossildelta/runtime/primitives/memory";
import { AT_SIGN, COLON, COMMA } from "./syntax";

export { sumWords } from "@fossildelta/runtime/primitives/blocks";

const BASE: i32 = 64;
/** Five digits hold 30 bits, so no sum of two integers overflows. */
const MAX_DIGITS: i32 = 5;

let position: i32 = 0;
let deltaEnd: i32 = 0;
/** The bytes that further segments may add to the target. */
let room: i32 = 0;
/** The offsets from `firstOffset` up to `endOffset` are at hand, each at the address `source + offset`. */
let source: i32 = 0;
let firstOffset: i32 = 0;
let endOffset: i32 = 0;
/** What is left of a segment that did not fit. */
let restStart: i32 = 0;
let restLength: i32 = 0;

/** The first 256 bytes of memory give the value of each byte as a digit, which is 255 if it is none. */
function digitAt(address: i32): i32 {
  return load8(load8(address));
}

/** Names the segments from `start` up to `end`. The other arguments set the variables above, and are at most 2^30. */
export function selectSegments(
  start: i32,
  end: i32,
  targetRoom: i32,
  address: i32,
  first: i32,
  last: i32,
): void {
  // A zero byte is neither a digit nor an operator, so it stops the builder at a segment that is cut off here.
  store8(end, 0);
  position = start;
  deltaEnd = end;
  room = targetRoom;
  source = address;
  firstOffset = first;
  endOffset = last;
  restStart = 0;
  restLength = 0;
}

/** The address of the first segment that `build` has not taken. */
export function nextSegment(): i32 {
  return position;
}

/** Leaves the next `length` bytes of the segment that did not fit to the caller, and returns their address. */
export function takeRest(length: i32): i32 {
  restStart += length;
  restLength -= length;
  room -= length;
  return restStart - length;
}

/**
 * Writes the target from `start` on, and returns the address reached. If that lies past `end`, only the bytes
 * up to `end` have been written, and the next call goes on with the rest.
 */
export function build(start: i32, end: i32): i32 {
  let to = start;
  let from = restStart;
  let length = restLength;
  let next = position;
  const last = deltaEnd;
  const full = start + room;
  while (true) {
    moveBlocks(to, from, smaller(length, end - to));
    to += length;
    if (to > end) {
      restLength = to - end;
      restStart = from + length - restLength;
      room = full - end;
      break;
    }
    // Each check has a branch of its own, because the compiler would work out all parts of a joined one.
    let at = next;
    length = digitAt(at);
    if (length >= BASE) break;
    for (let digit = digitAt(++at); digit < BASE; digit = digitAt(++at)) length = (length << 6) | digit;
    if (at - next > MAX_DIGITS) break;
    if (length === 0) break;
    if (length > full - to) break;
    const operator = load8(at);
    from = ++at;
    if (operator === AT_SIGN) {
      let offset = digitAt(at);
      if (offset >= BASE) break;
      for (let digit = digitAt(++at); digit < BASE; digit = digitAt(++at)) offset = (offset << 6) | digit;
      if (at - from > MAX_DIGITS) break;
      if (load8(at++) !== COMMA) break;
      if (offset < firstOffset) break;
      if (offset + length > endOffset) break;
      from = source + offset;
    } else {
      if (operator !== COLON) break;
      at += length;
      if (at > last) break;
    }
    next = at;
  }
  position = next;
  return to;
}
