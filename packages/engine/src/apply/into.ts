import { rejectType, typeName } from "@fossildelta/runtime/arguments";
import type { ApplyOptions } from "./rules";

/** Options of the functions that apply a delta to bytes in memory. */
export interface ApplyBytesOptions extends ApplyOptions {
  /**
   * The target is written at the start of this array, and that part of it is returned. It must be long enough, and
   * share no bytes with the source or the delta. After an error, that part holds arbitrary bytes.
   */
  into?: Uint8Array;
}

export function checkInto(into: Uint8Array, input: Uint8Array, name: string): void {
  if (!(into instanceof Uint8Array) && typeName(into) !== "Uint8Array")
    rejectType("into", "a Uint8Array", into);
  if (
    into.buffer === input.buffer &&
    Math.max(into.byteOffset, input.byteOffset) <
      Math.min(into.byteOffset + into.length, input.byteOffset + input.length)
  ) {
    throw new RangeError(`into must not overlap the ${name}`);
  }
}

/** The part of `into` that a target of `size` bytes fills. */
export function partFor(size: number, into: Uint8Array): Uint8Array {
  if (size > into.length)
    throw new RangeError(`into must hold the target's ${size} bytes, got ${into.length}`);
  return into.subarray(0, size);
}
