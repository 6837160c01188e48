// What the aligner expects the model to pay, in sixteenths of a bit. The figures were tuned on programs for six
// processors and on several kinds of text. They sway only the size of a patch, and are no part of the format.
import { flag } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load8, load32, store8 } from "@fossildelta/runtime/primitives/memory";
import { fieldAt, widthOf } from "../fields";
import { TEXT, WASM } from "../layout";

/** The last byte that followed each two bytes, then each byte. */
const SUCCESSORS: i32 = 0x10000;

/**
 * The prices of a byte within a field: when it is inserted, and when it differs in a lane that is being extended
 * backwards.
 */
export const INSERTED_FIELD: i32 = 16;
export const EARLIER_FIELD: i32 = 24;
/** A changed byte in a column of a table that steps as the source's does. */
export const TABLE_MISS: i32 = 4;
/** A changed byte, and each further one, in data that is copied from the target, where no shift predicts it. */
export const OWN_MISS: i32 = 190;
export const NEXT_OWN_MISS: i32 = 130;
/** A byte that changes by as much as the last one did. */
export const REPEATED_MISS: i32 = 32;
/** The first change makes a copy an edited one. */
export const FIRST_EDIT: i32 = 16;

export let content: i32 = 0;
/** What is added to a place to give its address. */
export let addressOffset: i32 = 0;
/** For opening a copy, apart from its start, and for opening an insert. */
export let copyPrice: i32 = 0;
export let insertPrice: i32 = 0;
/** For an inserted byte that nothing predicts. */
export let bytePrice: i32 = 0;
/** For a changed byte, and for each that follows it at once. Then the same within a field. */
export let missPrice: i32 = 0;
export let nextMissPrice: i32 = 0;
export let fieldPrice: i32 = 0;
export let nextFieldPrice: i32 = 0;

export function resetPrices(): void {
  clear(SUCCESSORS, 0x10100);
}

export function setContent(kind: i32, offset: i32): void {
  content = kind;
  addressOffset = offset;
  const isText = kind === TEXT;
  copyPrice = isText ? 330 : 420;
  insertPrice = isText ? 70 : 112;
  bytePrice = isText ? 58 : 86;
  missPrice = isText ? 115 : 124;
  nextMissPrice = isText ? 90 : 102;
  // WebAssembly has many functions that differ only in their indices. Any price here would draw the path to a
  // look-alike whose indices happen to fit, and the model would never learn how they have shifted.
  fieldPrice = kind === WASM ? 0 : 4;
  nextFieldPrice = kind === WASM ? 0 : 16;
}

/** Whether the byte at `place` lies in a field, whose change the model will most likely predict. */
export function isInField(place: i32): boolean {
  if (content < WASM) return false;
  for (let at = place; at > place - 4; at--) {
    const kind = fieldAt(content, at, (at + addressOffset) | 0);
    if (kind !== 0 && at + widthOf(kind, load32(at)) > place) return true;
  }
  return false;
}

/** An inserted byte is cheap if it last followed the same two bytes, or the same byte. */
export function priceOfByte(place: i32): i32 {
  const byte = load8(place);
  const afterTwo = SUCCESSORS + (load32(place - 2) & 0xffff);
  const afterOne = SUCCESSORS + 0x10000 + load8(place - 1);
  const hits = 2 * flag(load8(afterTwo) === byte) + flag(load8(afterOne) === byte);
  store8(afterTwo, byte);
  store8(afterOne, byte);
  const sixteenths = hits === 0 ? 16 : hits === 1 ? 10 : hits === 2 ? 5 : 4;
  return (bytePrice * sixteenths) >> 4;
}
