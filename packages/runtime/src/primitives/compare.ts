// Comparing and scanning ranges of the kernel's memory.
import { load32 } from "./memory";

/** The number of equal bytes from the two addresses on, at most `limit`. */
export function runForward(left: i32, right: i32, limit: i32): i32 {
  const memory = view;
  for (let length = 0; length < limit; length += 4) {
    const unequal = memory.getInt32(left + length, true) ^ memory.getInt32(right + length, true);
    if (unequal !== 0) return Math.min(length + ((31 - Math.clz32(unequal & -unequal)) >> 3), limit);
  }
  return limit;
}

/** The number of equal bytes just before the two addresses, at most `limit`. */
export function runBackward(left: i32, right: i32, limit: i32): i32 {
  const memory = view;
  for (let length = 0; length < limit; length += 4) {
    const unequal = memory.getInt32(left - length - 4, true) ^ memory.getInt32(right - length - 4, true);
    if (unequal !== 0) return Math.min(length + (Math.clz32(unequal) >> 3), limit);
  }
  return limit;
}

/** The address of the first byte over 127 from `start` on, or `end`. */
export function skipAscii(start: i32, end: i32): i32 {
  let address = start;
  while (address + 4 <= end && (load32(address) & 0x80808080) === 0) address += 4;
  while (address < end && bytes[address] < 0x80) address++;
  return address;
}

/** `runForward` with a limit of 32, which SIMD answers without a branch. */
export function glanceForward(left: i32, right: i32): i32 {
  return runForward(left, right, 32);
}

/** `runBackward` with a limit of 16, which SIMD answers without a branch. */
export function glanceBackward(left: i32, right: i32): i32 {
  return runBackward(left, right, 16);
}

/** The first of eight steps from the two addresses at which five bytes are equal, or 8 or more. */
export function skipUnequal(left: i32, right: i32): i32 {
  const memory = view;
  let step = 0;
  while (
    step < 8 &&
    (memory.getInt32(left + step, true) !== memory.getInt32(right + step, true) ||
      bytes[left + step + 4] !== bytes[right + step + 4])
  )
    step++;
  return step;
}

/** Zeroes the bytes outside a range that a glance may see, so that what they held before has no effect. */
export function clearMargins(start: i32, end: i32): void {
  for (let step = 0; step < 16; step += 4) view.setInt32(start - 4 - step, 0);
  for (let step = 0; step < 32; step += 4) view.setInt32(end + step, 0);
}

/** How many of 32 bytes differ. */
export function countUnequal(left: i32, right: i32): i32 {
  let count = 0;
  for (let offset = 0; offset < 32; offset++) if (bytes[left + offset] !== bytes[right + offset]) count++;
  return count;
}

/** One bit for each of the 32 places from `start` on, set if it has the four bytes that are at the address `word`. */
export function placesOfWord(start: i32, word: i32): i32 {
  const wanted = view.getInt32(word);
  let places = 0;
  for (let offset = 0; offset < 32; offset++)
    if (view.getInt32(start + offset) === wanted) places |= 1 << offset;
  return places;
}
