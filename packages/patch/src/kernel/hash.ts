import { multiply } from "@fossildelta/runtime/primitives/bits";

/** A hash of two numbers, whose upper bits are its best. */
export function hash(first: i32, second: i32): i32 {
  const sum = (multiply(first, 0x2f0b4c47) + second) | 0;
  return multiply(sum ^ (sum >>> 15), 0x6b43a9b5);
}
