import { skipAscii } from "@fossildelta/runtime/primitives/compare";
import { load8, load32 } from "@fossildelta/runtime/primitives/memory";

/** The length of the well-formed character of two or more bytes that `word` starts with, or 0. */
function characterLength(word: i32): i32 {
  // Each test checks the marker bits, then rules out overlong forms, surrogates and values past U+10FFFF.
  if ((word & 0xc0e0) === 0x80c0) return (word & 0x1e) !== 0 ? 2 : 0;
  if ((word & 0xc0c0f0) === 0x8080e0) return (word & 0x200f) !== 0 && (word & 0x200f) !== 0x200d ? 3 : 0;
  if ((word & 0xc0c0f8) !== 0x8080f0 || word >>> 30 !== 2) return 0;
  const plane = ((word & 7) << 2) | ((word >> 12) & 3);
  return plane >= 1 && plane <= 16 ? 4 : 0;
}

/** The address at which the well-formed UTF-8 from `start` stops: `end`, if it does not. */
export function skipText(start: i32, end: i32): i32 {
  let address = start;
  while (address < end) {
    if (load8(address) < 0x80) {
      address = skipAscii(address, end);
    } else {
      const length = characterLength(load32(address));
      if (length === 0 || address + length > end) break;
      address += length;
    }
  }
  return address;
}
