// The primitives in WebAssembly SIMD. `src/kernel/primitives.ts` says what each one does.
// Vector loads reach up to 15 bytes outside a range; the layout keeps a margin, and results are cut to `limit`.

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

export function runForward(left: i32, right: i32, limit: i32): i32 {
  for (let length = 0; length < limit; length += 16) {
    const unequal = unequalLanes(left + length, right + length);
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

export function countBits(value: i32): i32 {
  return popcnt(value);
}

export function glanceForward(left: i32, right: i32): i32 {
  return ctz(unequalLanes(left, right) | (unequalLanes(left + 16, right + 16) << 16));
}

export function glanceBackward(left: i32, right: i32): i32 {
  return clz((unequalLanes(left - 16, right - 16) << 16) | 0x8000);
}
