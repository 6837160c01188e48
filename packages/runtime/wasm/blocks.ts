// The WebAssembly twin of `src/primitives/blocks.ts`, which says what each function does.

export function moveBlocks(to: i32, from: i32, length: i32): void {
  // Most segments need no more than this.
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  for (let done = 32; done < length; done += 64) {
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

export function sumWords(start: i32, end: i32): i32 {
  let total = i32x4.splat(0);
  if (((end - start) & 31) !== 0) {
    v128.store(end, total);
    v128.store(end, total, 16);
  }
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
