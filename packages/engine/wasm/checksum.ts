// A module of its own, so that a bundle that only applies deltas does not carry the matcher.

function bigEndianWords(address: i32): v128 {
  const bytes = v128.load(address);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

/** Sums the big-endian words of memory from address 0 to `end`, taking the bytes after it as zeros. */
export function sum(end: i32): i32 {
  const zero = i32x4.splat(0);
  v128.store(end, zero);
  v128.store(end, zero, 16);
  let total = zero;
  for (let address = 0; address < end; address += 32) {
    total = i32x4.add(total, i32x4.add(bigEndianWords(address), bigEndianWords(address + 16)));
  }
  return (
    i32x4.extract_lane(total, 0) +
    i32x4.extract_lane(total, 1) +
    i32x4.extract_lane(total, 2) +
    i32x4.extract_lane(total, 3)
  );
}
