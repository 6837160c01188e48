import { leadingZeros } from "./bits";

export function smaller(left: i32, right: i32): i32 {
  return left < right ? left : right;
}

export function larger(left: i32, right: i32): i32 {
  return left > right ? left : right;
}

export function absolute(value: i32): i32 {
  return value < 0 ? -value | 0 : value;
}

/** The number of bits in `value`, taken as unsigned: 0 for 0. */
export function bitLength(value: i32): i32 {
  return 32 - leadingZeros(value);
}

/** 1 or 0, since AssemblyScript and TypeScript share no cast. */
export function flag(condition: boolean): i32 {
  return condition ? 1 : 0;
}
