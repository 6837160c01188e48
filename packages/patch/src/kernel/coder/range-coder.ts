// A block's coded bytes are one long number. Each decision keeps a part of the range that the number lies in.
// docs/patch-model.md, "The range coder".
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { load8, store8 } from "@fossildelta/runtime/primitives/memory";
import { CODED } from "../layout";

/** The range is widened by a byte whenever it falls below this, so that it can always be split in 65536ths. */
const LEAST_RANGE: i32 = 0x800000;

let range: i32 = 0;
/** In a decoder, how far the number lies above the start of the range. */
let offset: i32 = 0;
let isEncoding: boolean = false;
let codedLength: i32 = 0;
let available: i32 = 0;

export function bytesCoded(): i32 {
  return codedLength;
}

/** Begins a block. A decoder has its `length` bytes, and reads zeros after them. An encoder gives 0. */
export function openBlock(length: i32): void {
  range = 1;
  offset = 0;
  codedLength = 0;
  available = length;
  isEncoding = length === 0;
  widen();
}

function widen(): void {
  for (; range < LEAST_RANGE; codedLength++) {
    range <<= 8;
    if (isEncoding) store8(CODED + codedLength, 0);
    else offset = (offset << 8) | (codedLength < available ? load8(CODED + codedLength) : 0);
  }
}

function addToNumber(amount: i32): void {
  for (let at = CODED + codedLength - 1, carry = amount; carry !== 0; at--) {
    carry += load8(at);
    store8(at, carry & 255);
    carry >>>= 8;
  }
}

/**
 * Writes `bit`, or reads one. `probability` is that of a 1, from 1 to 65535 in 65536.
 * @inline
 */
export function codeBit(bit: i32, probability: i32): i32 {
  const ones = multiply(range >> 16, probability) + (multiply(range & 0xffff, probability) >>> 16);
  const zeros = range - ones;
  // The outcome is by nature hard to predict, so a decoder does without a branch on it.
  const outcome = isEncoding ? bit : (zeros - 1 - offset) >>> 31;
  range = zeros + ((ones - zeros) & -outcome);
  if (!isEncoding) offset -= zeros & -outcome;
  else if (outcome !== 0) addToNumber(zeros);
  if (range < LEAST_RANGE) widen();
  return outcome;
}

/** Ends an encoder's block on a number whose last two bytes can be left out, and returns its length. */
export function closeBlock(): i32 {
  addToNumber(0xffff);
  return codedLength - 2;
}
