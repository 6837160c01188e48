/// <reference path="./integers.d.ts" />
// The primitives over typed arrays. `wasm/primitives.ts` has the same functions in WebAssembly SIMD.
import { FIRST_FACTOR, SECOND_FACTOR } from "./hash-factors";

let bytes: Uint8Array;
let view: DataView;

/** Makes `memory` the one that addresses refer to. */
export function selectMemory(memory: Uint8Array, memoryView: DataView): void {
  bytes = memory;
  view = memoryView;
}

export function load8(address: i32): i32 {
  return bytes[address];
}

export function load32(address: i32): i32 {
  return view.getInt32(address, true);
}

export function store32(address: i32, value: i32): void {
  view.setInt32(address, value, true);
}

export function clear(address: i32, length: i32): void {
  bytes.fill(0, address, address + length);
}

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

/** Puts `entry` first among the four words at `bucket`; the last drops out. */
export function pushEntry(bucket: i32, entry: i32): void {
  const memory = view;
  memory.setInt32(bucket + 12, memory.getInt32(bucket + 8, true), true);
  memory.setInt32(bucket + 8, memory.getInt32(bucket + 4, true), true);
  memory.setInt32(bucket + 4, memory.getInt32(bucket, true), true);
  memory.setInt32(bucket, entry, true);
}

/** One bit for each of the four words at `bucket`, set if its bits under `tagMask` equal `tag`. */
export function taggedEntries(bucket: i32, tag: i32, tagMask: i32): i32 {
  const memory = view;
  return (
    +((memory.getInt32(bucket, true) & tagMask) === tag) |
    (+((memory.getInt32(bucket + 4, true) & tagMask) === tag) << 1) |
    (+((memory.getInt32(bucket + 8, true) & tagMask) === tag) << 2) |
    (+((memory.getInt32(bucket + 12, true) & tagMask) === tag) << 3)
  );
}

/** `value` is not 0. */
export function trailingZeros(value: i32): i32 {
  return 31 - Math.clz32(value & -value);
}

/** The hash of three words, the last of which counts as much as `thirdFactor` lets it. */
export function hashKey(address: i32, thirdFactor: i32): i32 {
  const memory = view;
  const front =
    Math.imul(memory.getInt32(address, true), FIRST_FACTOR) +
    Math.imul(memory.getInt32(address + 4, true), SECOND_FACTOR);
  const sum = (front + Math.imul(memory.getInt32(address + 8, true), thirdFactor)) | 0;
  return sum ^ (sum >>> 15);
}

/** Stores at `hashes` the `hashKey` of each of the eight addresses from `start` on. */
export function hashBurst(start: i32, thirdFactor: i32, hashes: i32): void {
  for (let step = 0; step < 8; step++)
    view.setInt32(hashes + 4 * step, hashKey(start + step, thirdFactor), true);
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
