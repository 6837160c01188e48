/// <reference path="./kernel.d.ts" />
// The operations on 32-bit integers that JavaScript has no operator for.

/** The low 32 bits of the product. */
export function multiply(left: i32, right: i32): i32 {
  return Math.imul(left, right);
}

export function unsignedRemainder(value: i32, divisor: i32): i32 {
  return ((value >>> 0) % (divisor >>> 0)) | 0;
}

export function leadingZeros(value: i32): i32 {
  return Math.clz32(value);
}

/** `value` is not 0. */
export function trailingZeros(value: i32): i32 {
  return 31 - Math.clz32(value & -value);
}

/** `value` times a fraction in 65536ths, rounded down. Neither is negative. */
export function scaled(value: i32, fraction: i32): i32 {
  return Math.imul(value >> 16, fraction) + (Math.imul(value & 0xffff, fraction) >>> 16);
}
