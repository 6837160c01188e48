// A field is a part of an instruction that names a destination: an address, or in WebAssembly an index.
import { load8, load32 } from "@fossildelta/runtime/primitives/memory";
import { ARM, ARM64, RISCV, THUMB, WASM, X86, X86_64 } from "./layout";

const X86_CALL: i32 = 1;
export const X86_DATA: i32 = 2;
export const ARM64_BRANCH: i32 = 3;
export const ARM_BRANCH: i32 = 4;
export const THUMB_BRANCH: i32 = 5;
const RISCV_JUMP: i32 = 6;
export const X86_JUMP: i32 = 7;
/** These two hold the upper part of a destination, and a later instruction adds the lowest 12 bits. */
export const ARM64_PAGE: i32 = 8;
const RISCV_UPPER: i32 = 9;
/** For this kind and those after it, the destination does not depend on the field's own address. */
export const ARM64_LOWER: i32 = 10;
const RISCV_LOWER: i32 = 11;
export const WASM_ADDRESS: i32 = 12;
export const WASM_CALL: i32 = 13;

/** The kind of x86 field that the bytes before `at` announce. */
export function x86FieldAfter(content: i32, at: i32): i32 {
  const last = load8(at - 1);
  if (last === 0xe8) return X86_CALL;
  const opcode = load8(at - 2);
  if (last === 0xe9 || (opcode === 0x0f && last >> 4 === 8)) return X86_JUMP;
  return content === X86_64 && (last & 0xc7) === 5 && opcode !== 0 ? X86_DATA : 0;
}

/** Whether a distance is under 128 MiB. Bytes that only look like a field seldom give one. */
export function isNear(distance: i32): boolean {
  return (distance + 0x8000000) >>> 28 === 0;
}

/** The kind of field that starts at `at`, which has `address`, or 0. */
export function fieldAt(content: i32, at: i32, address: i32): i32 {
  const word = load32(at);
  if (content >= X86) return isNear(word) ? x86FieldAfter(content, at) : 0;
  if (content === WASM) {
    const opcode = load8(at - 1);
    if ((word & 0x80) === 0 || (word & 0x80808080) === (0x80808080 | 0)) return 0;
    if (opcode === 0x10) return WASM_CALL;
    return opcode === 0x41 || (opcode < 4 && load8(at - 2) >= 0x28 && load8(at - 2) < 0x3f)
      ? WASM_ADDRESS
      : 0;
  }
  if ((address & 1) !== 0) return 0;
  if (content === THUMB) return (word & 0x9000f800) === (0x9000f000 | 0) ? THUMB_BRANCH : 0;
  // The second half of a four-byte instruction must not be taken for the start of another.
  if (content === RISCV && (address & 2) !== 0 && (load8(at - 2) & 3) === 3) return 0;
  if (content === RISCV)
    return (word & 0x7f) === 0x6f ? RISCV_JUMP : (word & 0x7f) === 0x17 ? RISCV_UPPER : 0;
  if ((address & 2) !== 0) return 0;
  if (content === ARM) return (word & 0x0e000000) === 0x0a000000 ? ARM_BRANCH : 0;
  if (content !== ARM64) return 0;
  return (word & 0x7c000000) === 0x14000000 ? ARM64_BRANCH : ((word >>> 24) & 0x9f) === 0x90 ? ARM64_PAGE : 0;
}

/** The bytes that a field takes. */
export function widthOf(kind: i32, word: i32): i32 {
  return kind < WASM_ADDRESS || (word & 0x808000) === 0x808000 ? 4 : (word & 0x8000) === 0 ? 2 : 3;
}

/** By how many bits an ARM64 load or store scales its offset. */
function scaleOf(word: i32): i32 {
  return (word & 0x08000000) === 0 ? 0 : (word & 0x04800000) === 0x04800000 ? 4 : word >>> 30;
}

/** Where the field in `word` leads. Bytes of the word past the field's width are 0. */
export function destinationOf(kind: i32, word: i32, address: i32): i32 {
  if (kind >= WASM_ADDRESS)
    return (word & 0x7f) | ((word >> 1) & 0x3f80) | ((word >> 2) & 0x1fc000) | ((word >> 3) & 0xfe00000);
  if (kind === RISCV_LOWER) return word >> 20;
  if (kind === ARM64_LOWER) return ((word >> 10) & 0xfff) << scaleOf(word);
  let distance = word + 4;
  if (kind === RISCV_UPPER) distance = word & -4096;
  else if (kind === ARM64_PAGE)
    distance = (((word >> 5) << 14) | ((word >> 17) & 0x3000)) - (address & 0xfff);
  else if (kind === ARM64_BRANCH) distance = (word << 6) >> 4;
  else if (kind === ARM_BRANCH) distance = ((word << 8) >> 6) + 8;
  else if (kind === THUMB_BRANCH) distance = (((word << 21) >> 9) | ((word >> 15) & 0xffe)) + 4;
  else if (kind === RISCV_JUMP)
    distance = ((word >> 31) << 20) | (word & 0xff000) | ((word >> 9) & 0x800) | ((word >> 20) & 0x7fe);
  return (address + distance) | 0;
}

/** `word` with its field made to lead to `destination`, as far as its bits reach. */
export function withDestination(kind: i32, word: i32, address: i32, destination: i32): i32 {
  const distance = (destination - address) | 0;
  let mask: i32 = -1;
  let bits = distance - 4;
  if (kind >= WASM_ADDRESS) {
    mask = 0x7f7f7f7f >> (32 - 8 * widthOf(kind, word));
    bits =
      (destination & 0x7f) |
      ((destination & 0x3f80) << 1) |
      ((destination & 0x1fc000) << 2) |
      ((destination >> 21) << 24);
  } else if (kind === RISCV_LOWER) {
    mask = -1 << 20;
    bits = destination << 20;
  } else if (kind === ARM64_LOWER) {
    mask = 0x3ffc00;
    bits = ((destination & 0xfff) >> scaleOf(word)) << 10;
  } else if (kind === RISCV_UPPER) {
    mask = -4096;
    bits = distance + 0x800;
  } else if (kind === ARM64_PAGE) {
    const pages = (destination >> 12) - (address >> 12);
    mask = 0x60ffffe0;
    bits = ((pages & 3) << 29) | ((pages << 3) & 0xffffe0);
  } else if (kind === ARM64_BRANCH) {
    mask = 0x3ffffff;
    bits = distance >> 2;
  } else if (kind === ARM_BRANCH) {
    mask = 0xffffff;
    bits = (distance - 8) >> 2;
  } else if (kind === THUMB_BRANCH) {
    mask = 0x07ff07ff;
    bits = ((bits >> 12) & 0x7ff) | ((bits & 0xffe) << 15);
  } else if (kind === RISCV_JUMP) {
    mask = -4096;
    bits =
      ((distance >> 20) << 31) |
      (distance & 0xff000) |
      ((distance & 0x800) << 9) |
      ((distance & 0x7fe) << 20);
  }
  return (word & ~mask) | (bits & mask);
}

/**
 * The distance from the upper part at `at` to the later instruction that holds the lower part, or 0 if none is near.
 */
export function lowerPartAfter(kind: i32, at: i32): i32 {
  const upper = load32(at);
  if (kind === RISCV_UPPER)
    return ((load32(at + 4) >> 15) & 31) === ((upper >> 7) & 31) && (load8(at + 4) & 0x7b) !== 0x23 ? 4 : 0;
  for (let step: i32 = 4; step <= 24; step += 4) {
    const word = load32(at + step);
    if ((((word >> 5) ^ upper) & 31) === 0 && (word >>> 22 === 0x244 || (word & 0x3b000000) === 0x39000000))
      return step;
  }
  return 0;
}
