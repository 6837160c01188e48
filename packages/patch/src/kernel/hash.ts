import { multiply } from "@fossildelta/runtime/primitives/bits";

/**
 * The two multipliers of the format's hashes. They are arbitrary odd numbers with about half their bits set, so that
 * each bit of a key sways the upper bits of the product.
 */
export const COMBINING_FACTOR: i32 = 0x2f0b4c47;
export const SPREADING_FACTOR: i32 = 0x6b43a9b5;

/**
 * A multiplicative hash of one number, whose upper bits are its best.
 * @inline
 */
export function spread(key: i32): i32 {
  return multiply(key, SPREADING_FACTOR);
}

/**
 * A hash of two numbers, whose upper bits are its best.
 * @inline
 */
export function hash(first: i32, second: i32): i32 {
  const sum = (multiply(first, COMBINING_FACTOR) + second) | 0;
  return multiply(sum ^ (sum >>> 15), SPREADING_FACTOR);
}
