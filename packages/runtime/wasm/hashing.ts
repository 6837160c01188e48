// The WebAssembly twin of `src/primitives/hashing.ts`, which says what each function does.
import { FIRST_FACTOR, FOURTH_FACTOR, HALF_FACTOR, SECOND_FACTOR, THIRD_FACTOR } from "./hash-factors";

export function pushEntry(bucket: i32, entry: i32): void {
  const older = v128.load(bucket);
  v128.store(bucket, i32x4.replace_lane(i32x4.shuffle(older, older, 0, 0, 1, 2), 0, entry));
}

export function taggedEntries(bucket: i32, tag: i32, tagMask: i32): i32 {
  return i32x4.bitmask(i32x4.eq(v128.and(v128.load(bucket), i32x4.splat(tagMask)), i32x4.splat(tag)));
}

/** For each entry of the bucket of the hash at `at`, the bits in which their tags differ. */
function tagDifferences(at: i32, tagMasks: v128): v128 {
  return v128.and(v128.xor(v128.load(load<i32>(at, 32)), v128.load32_splat(at)), tagMasks);
}

export function probeBuckets(hashes: i32, table: i32, shift: i32, tagMask: i32): i32 {
  const tagMasks = i32x4.splat(tagMask);
  let hits = 0;
  for (let at = hashes + 16; at >= hashes; at -= 16) {
    v128.store(at, i32x4.add(i32x4.shl(i32x4.shr_u(v128.load(at), shift), 4), i32x4.splat(table)), 32);
    // Narrowing saturates, so only a zero gives a zero.
    const differences = i8x16.narrow_i16x8_s(
      i16x8.narrow_i32x4_s(tagDifferences(at, tagMasks), tagDifferences(at + 4, tagMasks)),
      i16x8.narrow_i32x4_s(tagDifferences(at + 8, tagMasks), tagDifferences(at + 12, tagMasks)),
    );
    hits = (hits << 16) | i8x16.bitmask(i8x16.eq(differences, i32x4.splat(0)));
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

/** The words of the key at `address`, each times its factor. They add up to its hash before mixing. */
function weighWords(address: i32, factors: v128, isLong: boolean): v128 {
  let words = v128.load(address);
  if (isLong) words = i32x4.add(words, i32x4.mul(v128.load(address, 16), i32x4.splat(HALF_FACTOR)));
  return i32x4.mul(words, factors);
}

export function hashLongKey(address: i32): i32 {
  const terms = weighWords(address, i32x4(FIRST_FACTOR, SECOND_FACTOR, THIRD_FACTOR, FOURTH_FACTOR), true);
  const sum =
    i32x4.extract_lane(terms, 0) +
    i32x4.extract_lane(terms, 1) +
    i32x4.extract_lane(terms, 2) +
    i32x4.extract_lane(terms, 3);
  return sum ^ (sum >>> 15);
}

function addPairs(left: v128, right: v128): v128 {
  return i32x4.add(i32x4.shuffle(left, right, 0, 4, 1, 5), i32x4.shuffle(left, right, 2, 6, 3, 7));
}

export function pushKeys(
  table: i32,
  shift: i32,
  tagBits: i32,
  start: i32,
  strideBits: i32,
  count: i32,
  thirdFactor: i32,
): void {
  const isLong = thirdFactor === -1;
  const stride = 1 << strideBits;
  let factors = i32x4(FIRST_FACTOR, SECOND_FACTOR, THIRD_FACTOR, FOURTH_FACTOR);
  if (!isLong) factors = i64x2.replace_lane(factors, 1, u32(thirdFactor));
  const tables = i32x4.splat(table);
  const tagMasks = i32x4.splat((1 << tagBits) - 1);
  const steps = i32x4.splat(4 << tagBits);
  let samples = i32x4.shl(i32x4.add(i32x4.splat(count), i32x4(0, 1, 2, 3)), tagBits);
  for (let address = start + (count << strideBits); address > start; ) {
    address -= stride << 2;
    const third = address + 2 * stride;
    const front = addPairs(
      weighWords(address, factors, isLong),
      weighWords(address + stride, factors, isLong),
    );
    const back = addPairs(weighWords(third, factors, isLong), weighWords(third + stride, factors, isLong));
    const sums = i32x4.add(i64x2.shuffle(front, back, 0, 2), i64x2.shuffle(front, back, 1, 3));
    const hashes = v128.xor(sums, i32x4.shr_u(sums, 15));
    samples = i32x4.sub(samples, steps);
    const buckets = i32x4.add(i32x4.shl(i32x4.shr_u(hashes, shift), 4), tables);
    const entries = v128.or(v128.and(hashes, tagMasks), samples);
    pushEntry(i32x4.extract_lane(buckets, 3), i32x4.extract_lane(entries, 3));
    pushEntry(i32x4.extract_lane(buckets, 2), i32x4.extract_lane(entries, 2));
    pushEntry(i32x4.extract_lane(buckets, 1), i32x4.extract_lane(entries, 1));
    pushEntry(i32x4.extract_lane(buckets, 0), i32x4.extract_lane(entries, 0));
  }
}
