import { leadingZeros } from "@fossildelta/runtime/primitives/bits";

/** The base-64 digits of `value`. Times 43 over 256 divides by 6 for every count of bits. */
export function digits(value: i32): i32 {
  return ((37 - leadingZeros(value | 1)) * 43) >> 8;
}
