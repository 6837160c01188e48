// The WebAssembly twin of `src/primitives/compare.ts`, which says what each function does.
// Vector loads reach up to 31 bytes outside a range; the layout keeps a margin, and results are cut to `limit`.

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

export function glanceForward(left: i32, right: i32): i32 {
  return ctz(unequalWide(left, right));
}

export function glanceBackward(left: i32, right: i32): i32 {
  return clz((unequalLanes(left - 16, right - 16) << 16) | 0x8000);
}

export function countUnequal(left: i32, right: i32): i32 {
  return popcnt(unequalWide(left, right));
}

/** @inline */
function lanesWithWord(start: i32, word: i32): i32 {
  const lower = v128.and(
    i8x16.eq(v128.load(start), v128.load8_splat(word)),
    i8x16.eq(v128.load(start, 1), v128.load8_splat(word, 1)),
  );
  const upper = v128.and(
    i8x16.eq(v128.load(start, 2), v128.load8_splat(word, 2)),
    i8x16.eq(v128.load(start, 3), v128.load8_splat(word, 3)),
  );
  return i8x16.bitmask(v128.and(lower, upper));
}

export function placesOfWord(start: i32, word: i32): i32 {
  return lanesWithWord(start, word) | (lanesWithWord(start + 16, word) << 16);
}

export function skipUnequal(left: i32, right: i32): i32 {
  const unequal = unequalLanes(left, right);
  const inPair = unequal | (unequal >> 1);
  return ctz(~(inPair | (inPair >> 2) | (unequal >> 4)));
}

export function clearMargins(start: i32, end: i32): void {
  v128.store(start - 16, i32x4.splat(0));
  v128.store(end, i32x4.splat(0));
  v128.store(end, i32x4.splat(0), 16);
}
