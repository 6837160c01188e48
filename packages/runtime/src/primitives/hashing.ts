// Hashes of keys, and the buckets of four words that hold them.
import { FIRST_FACTOR, SECOND_FACTOR } from "./hash-factors";
import { view } from "./memory";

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
