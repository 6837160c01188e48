// The primitives in WebAssembly SIMD. `src/kernel/primitives.ts` says what each one does.
// Vector loads reach up to 31 bytes outside a range; the layout keeps a margin, and results are cut to `limit`.
import { FIRST_FACTOR, SECOND_FACTOR } from "../src/kernel/hash-factors";

export function load8(address: i32): i32 {
  return load<u8>(address);
}

export function load32(address: i32): i32 {
  return load<i32>(address);
}

export function store32(address: i32, value: i32): void {
  store<i32>(address, value);
}

export function clear(address: i32, length: i32): void {
  memory.fill(address, 0, length);
}

export function multiply(left: i32, right: i32): i32 {
  return left * right;
}

export function unsignedRemainder(value: i32, divisor: i32): i32 {
  return u32(value) % u32(divisor);
}

export function leadingZeros(value: i32): i32 {
  return clz(value);
}

function unequalLanes(left: i32, right: i32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(left), v128.load(right))) ^ 0xffff;
}

function unequalWide(left: i32, right: i32): i32 {
  return unequalLanes(left, right) | (unequalLanes(left + 16, right + 16) << 16);
}

export function runForward(left: i32, right: i32, limit: i32): i32 {
  for (let length = 0; length < limit; length += 32) {
    const unequal = unequalWide(left + length, right + length);
    if (unequal !== 0) return min(length + ctz(unequal), limit);
  }
  return limit;
}

export function runBackward(left: i32, right: i32, limit: i32): i32 {
  for (let length = 0; length < limit; length += 16) {
    const unequal = unequalLanes(left - length - 16, right - length - 16);
    if (unequal !== 0) return min(length + clz(unequal) - 16, limit);
  }
  return limit;
}

export function skipAscii(start: i32, end: i32): i32 {
  for (let address = start; address < end; address += 16) {
    const high = i8x16.bitmask(v128.load(address));
    if (high !== 0) return min(address + ctz(high), end);
  }
  return end;
}

export function pushEntry(bucket: i32, entry: i32): void {
  const older = v128.load(bucket);
  v128.store(bucket, i32x4.replace_lane(i32x4.shuffle(older, older, 0, 0, 1, 2), 0, entry));
}

export function taggedEntries(bucket: i32, tag: i32, tagMask: i32): i32 {
  return i32x4.bitmask(i32x4.eq(v128.and(v128.load(bucket), i32x4.splat(tagMask)), i32x4.splat(tag)));
}

export function trailingZeros(value: i32): i32 {
  return ctz(value);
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

export function glanceForward(left: i32, right: i32): i32 {
  return ctz(unequalWide(left, right));
}

export function glanceBackward(left: i32, right: i32): i32 {
  return clz((unequalLanes(left - 16, right - 16) << 16) | 0x8000);
}

export function skipUnequal(left: i32, right: i32): i32 {
  const unequal = unequalLanes(left, right);
  const inPair = unequal | (unequal >> 1);
  return ctz(~(inPair | (inPair >> 2) | (unequal >> 4)));
}
