import { leadingZeros } from "./primitives";

export function smaller(left: i32, right: i32): i32 {
  return left < right ? left : right;
}

export function larger(left: i32, right: i32): i32 {
  return left > right ? left : right;
}

/** The base-64 digits of `value`. Times 43 over 256 divides by 6 for every count of bits. */
export function digits(value: i32): i32 {
  return ((37 - leadingZeros(value | 1)) * 43) >> 8;
}
