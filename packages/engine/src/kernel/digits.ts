import { leadingZeros } from "@fossildelta/runtime/primitives/bits";

/** The number of base-64 digits in `value`. For these small counts of bits, multiplying by 43/256 divides by 6. */
export function digits(value: i32): i32 {
  return ((37 - leadingZeros(value | 1)) * 43) >> 8;
}
