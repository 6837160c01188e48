/// <reference path="./kernel.d.ts" />
// Copying and summing ranges in whole blocks. Both may overwrite the margin after the range.

/** Up to this length a loop copies faster than a call into the runtime. */
const SHORT_RANGE = 32;

/** Copies between ranges that do not overlap. */
export function moveBlocks(to: i32, from: i32, length: i32): void {
  if (length > SHORT_RANGE) bytes.copyWithin(to, from, from + length);
  else
    for (let done = 0; done < length; done += 4)
      view.setInt32(to + done, view.getInt32(from + done, true), true);
}

/**
 * The sum of the big-endian words of a range, of which the last is padded with zeros. It writes nothing if the
 * length is a multiple of 32.
 */
export function sumWords(start: i32, end: i32): i32 {
  const memory = view;
  let total = 0;
  if (((end - start) & 31) !== 0) {
    memory.setInt32(end, 0);
    memory.setInt32(end + 4, 0);
  }
  for (let address = start; address < end; address += 8)
    total = (total + memory.getInt32(address) + memory.getInt32(address + 4)) | 0;
  return total;
}
