// A block's coded bytes are one long number. Each decision keeps a part of the range that the number lies in.
// docs/patch-model.md, "The range coder".
import { scaled } from "@fossildelta/runtime/primitives/bits";
import { load8, store8 } from "@fossildelta/runtime/primitives/memory";
import { CODED } from "../layout";

/** The range is widened by a byte whenever it falls below this, so that it can always be split in 65536ths. */
const LEAST_RANGE: i32 = 0x800000;
// The bits of `mode`. A decoder at work has neither, so one test tells it.
const ENCODING: i32 = 1;
const PRIMING: i32 = 2;

let mode: i32 = 0;
let range: i32 = 0;
/** In a decoder, how far the number lies above the start of the range. */
let offset: i32 = 0;
let codedLength: i32 = 0;
let available: i32 = 0;

export function bytesCoded(): i32 {
  return codedLength;
}

/** While the model is primed, bits are known and are learnt from, but are not coded. */
export function setPriming(value: boolean): void {
  mode = value ? mode | PRIMING : mode & ~PRIMING;
}

export function isPriming(): boolean {
  return (mode & PRIMING) !== 0;
}

/** Begins a block. A decoder has its `length` bytes, and reads zeros after them. An encoder gives 0. */
export function openBlock(length: i32): void {
  range = 1;
  offset = 0;
  codedLength = 0;
  available = length;
  mode = length === 0 ? ENCODING : 0;
  widen();
}

/** @inline */
function widen(): void {
  do {
    const length = codedLength;
    range <<= 8;
    if (mode !== 0) store8(CODED + length, 0);
    else offset = (offset << 8) | (length < available ? load8(CODED + length) : 0);
    codedLength = length + 1;
  } while (range < LEAST_RANGE);
}

/** @inline */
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
  const whole = range;
  const ones = scaled(whole, probability);
  const zeros = whole - ones;
  let outcome = bit;
  if (mode === 0) {
    // The outcome is by nature hard to predict, so a decoder does without a branch on it.
    const position = offset;
    outcome = (zeros - 1 - position) >>> 31;
    offset = position - (zeros & -outcome);
  } else if (isPriming()) return bit;
  else if (bit !== 0) addToNumber(zeros);
  const rest = zeros + ((ones - zeros) & -outcome);
  range = rest;
  if (rest < LEAST_RANGE) widen();
  return outcome;
}

/** Ends an encoder's block on a number whose last two bytes can be left out, and returns its length. */
export function closeBlock(): i32 {
  addToNumber(0xffff);
  return codedLength - 2;
}
