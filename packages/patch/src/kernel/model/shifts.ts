// A shift is how far an address has moved, or by how much a word has changed. The shifts that have been decoded are kept
// in a hash table. An entry is a tag and a shift. The tag is a key's hash, with a confidence in its lowest two bits.
// docs/patch-model.md, "Remembered shifts".
import { flag } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import * as names from "../contexts";
import { hash } from "../hash";

/** Stands for a shift that is not known. */
export const UNKNOWN: i32 = 0x7fffffff;
/** The addresses in a range of 2^this bytes tend to move together. */
const NARROW_BITS: i32 = 7;
const WIDE_BITS: i32 = 12;
const CONFIDENCE: i32 = 3;

let entries: i32 = 0;
let entryShift: i32 = 0;

/** `table` has 2^`bits` words. */
export function resetShifts(table: i32, bits: i32): void {
  entries = table;
  entryShift = 33 - bits;
  clear(entries, 4 << bits);
}

/** @inline */
function entryOf(key: i32): i32 {
  return entries + ((key >>> entryShift) << 3);
}

/** @inline */
function isFound(key: i32): boolean {
  return (loadWord(entryOf(key)) ^ key) >> 2 === 0;
}

/**
 * The shift that is remembered under a key, which is the hash of a name and a value.
 * @inline
 */
export function recall(key: i32): i32 {
  // Reading first spares a branch that is hard to predict.
  const shift = loadWord(entryOf(key) + 4);
  return isFound(key) ? shift : UNKNOWN;
}

/**
 * How often in a row, up to 3, that shift has been confirmed.
 * @inline
 */
export function confidenceIn(key: i32): i32 {
  return loadWord(entryOf(key)) & CONFIDENCE & -flag(isFound(key));
}

/** @inline */
export function remember(key: i32, shift: i32): void {
  const entry = entryOf(key);
  const known = loadWord(entry) ^ (key & ~CONFIDENCE);
  const isConfirmed = flag(((known >>> 2) | (loadWord(entry + 4) ^ shift)) === 0);
  storeWord(entry, (key & ~CONFIDENCE) | ((known + flag(known < CONFIDENCE)) & -isConfirmed));
  storeWord(entry + 4, shift);
}

/**
 * The keys of the two ranges around an address. `space` is 0 or `FUNCTION_SPACE`.
 * @inline
 */
export function narrowKey(space: i32, address: i32): i32 {
  return hash(names.SHIFT_OF_NARROW_RANGE + space, address >> NARROW_BITS);
}

/** @inline */
export function wideKey(space: i32, address: i32): i32 {
  return hash(names.SHIFT_OF_WIDE_RANGE + space, address >> WIDE_BITS);
}
