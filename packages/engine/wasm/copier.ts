// `Copier` of src/backend/copier.ts in SIMD. It is a module of its own, so that a bundle that only
// applies deltas does not carry the matcher.

/** From this length on, the call behind `memory.copy` pays. */
const LONG_RANGE = 1024;

export function move(to: i32, from: i32, length: i32): void {
  if (length >= LONG_RANGE) {
    memory.copy(to, from, length);
    return;
  }
  // Whole blocks: most segments take one, so the loop's branch is predictable.
  for (let done = 0; done < length; done += 64) {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
    v128.store(to + done, v128.load(from + done, 32), 32);
    v128.store(to + done, v128.load(from + done, 48), 48);
  }
}

function bigEndianWords(address: i32): v128 {
  const bytes = v128.load(address);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

export function sum(start: i32, end: i32): i32 {
  let total = i32x4.splat(0);
  v128.store(end, total);
  v128.store(end, total, 16);
  for (let address = start; address < end; address += 32) {
    total = i32x4.add(total, i32x4.add(bigEndianWords(address), bigEndianWords(address + 16)));
  }
  return (
    i32x4.extract_lane(total, 0) +
    i32x4.extract_lane(total, 1) +
    i32x4.extract_lane(total, 2) +
    i32x4.extract_lane(total, 3)
  );
}
