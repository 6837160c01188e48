// The WebAssembly twin of `src/primitives/hashing.ts`, which says what each function does.
import { FIRST_FACTOR, SECOND_FACTOR } from "./hash-factors";

export function pushEntry(bucket: i32, entry: i32): void {
  const older = v128.load(bucket);
  v128.store(bucket, i32x4.replace_lane(i32x4.shuffle(older, older, 0, 0, 1, 2), 0, entry));
}

export function taggedEntries(bucket: i32, tag: i32, tagMask: i32): i32 {
  return i32x4.bitmask(i32x4.eq(v128.and(v128.load(bucket), i32x4.splat(tagMask)), i32x4.splat(tag)));
}

export function probeBuckets(hashes: i32, table: i32, shift: i32, tagShift: i32): i32 {
  let hits = 0;
  for (let step = 7; step >= 0; step--) {
    const hash = load<i32>(hashes + (step << 2));
    hits = (hits << 4) | taggedEntries(table + ((hash >>> shift) << 4), hash << tagShift, -1 << tagShift);
  }
  return hits;
}

export function hashKey(address: i32, thirdFactor: i32): i32 {
  const sum =
    load<i32>(address) * FIRST_FACTOR +
    load<i32>(address, 4) * SECOND_FACTOR +
    load<i32>(address, 8) * thirdFactor;
  return sum ^ (sum >>> 15);
}

/** The words that start at four successive addresses. */
function slidingWords(address: i32): v128 {
  const bytes = v128.load64_zero(address);
  return i8x16.shuffle(bytes, bytes, 0, 1, 2, 3, 1, 2, 3, 4, 2, 3, 4, 5, 3, 4, 5, 6);
}

function hashLanes(first: v128, second: v128, third: v128, thirdFactor: i32): v128 {
  const front = i32x4.add(
    i32x4.mul(first, i32x4.splat(FIRST_FACTOR)),
    i32x4.mul(second, i32x4.splat(SECOND_FACTOR)),
  );
  const sum = i32x4.add(front, i32x4.mul(third, i32x4.splat(thirdFactor)));
  return v128.xor(sum, i32x4.shr_u(sum, 15));
}

export function hashBurst(start: i32, thirdFactor: i32, hashes: i32): void {
  const second = slidingWords(start + 4);
  const third = slidingWords(start + 8);
  v128.store(hashes, hashLanes(slidingWords(start), second, third, thirdFactor));
  v128.store(hashes, hashLanes(second, third, slidingWords(start + 12), thirdFactor), 16);
}
