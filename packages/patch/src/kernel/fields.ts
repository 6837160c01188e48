// A field is a part of an instruction that names a destination: an address, or in WebAssembly an index. This file knows
// where each processor keeps its fields. The instructions have the names that their makers' manuals give them.
// docs/patch-model.md, "Fields".
import { load8, load16, load32 } from "@fossildelta/runtime/primitives/memory";
import { ARM, ARM64, RISCV, THUMB, WASM, X86, X86_64 } from "./layout";

// The kinds of field.
const X86_CALL: i32 = 1;
export const X86_DATA: i32 = 2;
export const ARM64_BRANCH: i32 = 3;
export const ARM_BRANCH: i32 = 4;
export const THUMB_BRANCH: i32 = 5;
const RISCV_JUMP: i32 = 6;
export const X86_JUMP: i32 = 7;
/** These two hold the upper part of a destination, and a later instruction adds the lowest `PAGE_BITS` bits. */
export const ARM64_PAGE: i32 = 8;
const RISCV_UPPER: i32 = 9;
/** For this kind and those after it, the destination does not depend on the field's own address. */
export const ARM64_LOWER: i32 = 10;
const RISCV_LOWER: i32 = 11;
export const WASM_ADDRESS: i32 = 12;
export const WASM_CALL: i32 = 13;
export const FIELD_KINDS: i32 = 14;

export const PAGE_BITS: i32 = 12;
const PAGE_OFFSET: i32 = (1 << PAGE_BITS) - 1;

// x86. A field is the four bytes that follow CALL rel32, JMP rel32, Jcc rel32 (0F 80 to 0F 8F), or a ModR/M byte with
// mod 00 and r/m 101, which in 64-bit code means an address relative to RIP.
const X86_CALL_OPCODE: i32 = 0xe8;
const X86_JMP_OPCODE: i32 = 0xe9;
const X86_JCC_ESCAPE: i32 = 0x0f;
const X86_JCC_OPCODES: i32 = 0x80;
const X86_MOD_AND_RM: i32 = 0xc7;
const X86_RIP_RELATIVE: i32 = 0x05;

// ARM64. Each instruction is known by the bits under a mask.
const ARM64_B_OR_BL_MASK: i32 = 0x7c000000;
const ARM64_B_OR_BL: i32 = 0x14000000;
const ARM64_BL: i32 = 0x94000000 | 0;
const ARM64_IMM26: i32 = 0x03ffffff;
const ARM64_ADRP_MASK: i32 = 0x9f000000 | 0;
const ARM64_ADRP: i32 = 0x90000000 | 0;
const ARM64_IMMLO: i32 = 0x60000000;
const ARM64_IMMHI: i32 = 0x00ffffe0;
/** ADD (immediate), on 64 bits and with no shift. */
const ARM64_ADD_MASK: i32 = 0xffc00000 | 0;
const ARM64_ADD: i32 = 0x91000000 | 0;
/** LDR and STR with an unsigned offset. That is scaled by the size in their top two bits, or by 16 for a whole vector. */
const ARM64_LDR_OR_STR_MASK: i32 = 0x3b000000;
const ARM64_LDR_OR_STR: i32 = 0x39000000;
const ARM64_IS_LOAD_OR_STORE: i32 = 0x08000000;
const ARM64_IS_WHOLE_VECTOR: i32 = 0x04800000;
const ARM64_IMM12: i32 = 0x003ffc00;
/** The lower part is looked for up to this many bytes after ADRP. */
const ARM64_LOWER_REACH: i32 = 24;

// ARM and Thumb. A Thumb branch is two halfwords, with 11 bits of the distance in each.
const ARM_B_OR_BL_MASK: i32 = 0x0e000000;
const ARM_B_OR_BL: i32 = 0x0a000000;
const ARM_BL: i32 = 0xeb000000 | 0;
const ARM_IMM24: i32 = 0x00ffffff;
const THUMB_B_OR_BL_MASK: i32 = 0x9000f800 | 0;
const THUMB_B_OR_BL: i32 = 0x9000f000 | 0;
const THUMB_BL: i32 = 0xf800f000 | 0;
const THUMB_IMM22: i32 = 0x07ff07ff;

// RISC-V. An instruction of four bytes has its two lowest bits set.
const RISCV_OPCODE: i32 = 0x7f;
const RISCV_JAL: i32 = 0x6f;
const RISCV_AUIPC: i32 = 0x17;
/** STORE and STORE-FP, which keep their offset in two parts. */
const RISCV_STORE_MASK: i32 = 0x7b;
const RISCV_STORE: i32 = 0x23;
const RISCV_U_IMMEDIATE: i32 = -1 << 12;
const RISCV_I_IMMEDIATE: i32 = -1 << 20;

// WebAssembly. A field is a LEB128 number of two to four bytes, after `call`, after `i32.const`, or after a load or a
// store and its alignment.
const WASM_CALL_OPCODE: i32 = 0x10;
const WASM_I32_CONST: i32 = 0x41;
const WASM_FIRST_LOAD: i32 = 0x28;
const WASM_LAST_STORE: i32 = 0x3e;
const WASM_ALIGNMENTS: i32 = 4;
/** The bit of each byte that says that another follows. */
const LEB_MORE: i32 = 0x80808080 | 0;

/**
 * The kind of x86 field that two bytes announce. The last one is the higher.
 * @inline
 */
export function x86FieldAfterPair(content: i32, pair: i32): i32 {
  const last = pair >> 8;
  if (last === X86_CALL_OPCODE) return X86_CALL;
  const opcode = pair & 255;
  if (last === X86_JMP_OPCODE || (opcode === X86_JCC_ESCAPE && (last & 0xf0) === X86_JCC_OPCODES))
    return X86_JUMP;
  return content === X86_64 && (last & X86_MOD_AND_RM) === X86_RIP_RELATIVE && opcode !== 0 ? X86_DATA : 0;
}

/** Whether a distance is under 128 MiB. Bytes that only look like a field seldom give one. */
export function isNear(distance: i32): boolean {
  return (distance + (1 << 27)) >>> 28 === 0;
}

/** @inline */
export function announcesWasmField(pair: i32): boolean {
  const last = pair >> 8;
  const isOffset =
    last < WASM_ALIGNMENTS && (pair & 255) >= WASM_FIRST_LOAD && (pair & 255) <= WASM_LAST_STORE;
  return last === WASM_CALL_OPCODE || last === WASM_I32_CONST || isOffset;
}

/** @inline */
function wasmFieldAt(at: i32, word: i32): i32 {
  if ((word & 0x80) === 0 || (word & LEB_MORE) === LEB_MORE || !announcesWasmField(load16(at - 2))) return 0;
  return load8(at - 1) === WASM_CALL_OPCODE ? WASM_CALL : WASM_ADDRESS;
}

/** @inline */
function riscvFieldAt(at: i32, word: i32, address: i32): i32 {
  // The second half of a four-byte instruction must not be taken for the start of another.
  if ((address & 2) !== 0 && (load8(at - 2) & 3) === 3) return 0;
  return (word & RISCV_OPCODE) === RISCV_JAL
    ? RISCV_JUMP
    : (word & RISCV_OPCODE) === RISCV_AUIPC
      ? RISCV_UPPER
      : 0;
}

/** The kind of field that starts at `at`, which has `address`, or 0. */
export function fieldAt(content: i32, at: i32, address: i32): i32 {
  const word = load32(at);
  if (content >= X86) return isNear(word) ? x86FieldAfterPair(content, load16(at - 2)) : 0;
  if (content === WASM) return wasmFieldAt(at, word);
  if ((address & 1) !== 0) return 0;
  if (content === THUMB) return (word & THUMB_B_OR_BL_MASK) === THUMB_B_OR_BL ? THUMB_BRANCH : 0;
  if (content === RISCV) return riscvFieldAt(at, word, address);
  if ((address & 2) !== 0) return 0;
  if (content === ARM) return (word & ARM_B_OR_BL_MASK) === ARM_B_OR_BL ? ARM_BRANCH : 0;
  if (content !== ARM64) return 0;
  if ((word & ARM64_B_OR_BL_MASK) === ARM64_B_OR_BL) return ARM64_BRANCH;
  return (word & ARM64_ADRP_MASK) === ARM64_ADRP ? ARM64_PAGE : 0;
}

/**
 * The bytes that a field takes.
 * @inline
 */
export function widthOf(kind: i32, word: i32): i32 {
  return kind < WASM_ADDRESS ? 4 : (word & 0x8000) === 0 ? 2 : (word & 0x800000) === 0 ? 3 : 4;
}

/** By how many bits an ARM64 load or store scales its offset. */
function scaleOf(word: i32): i32 {
  if ((word & ARM64_IS_LOAD_OR_STORE) === 0) return 0;
  return (word & ARM64_IS_WHOLE_VECTOR) === ARM64_IS_WHOLE_VECTOR ? 4 : word >>> 30;
}

/** @inline */
function isX86(kind: i32): boolean {
  return ((1 << kind) & ((1 << X86_CALL) | (1 << X86_DATA) | (1 << X86_JUMP))) !== 0;
}

function packedDestination(kind: i32, word: i32, address: i32): i32 {
  if (kind >= WASM_ADDRESS)
    return (
      (word & 0x7f) |
      ((word >> 1) & (0x7f << 7)) |
      ((word >> 2) & (0x7f << 14)) |
      ((word >> 3) & (0x7f << 21))
    );
  if (kind === RISCV_LOWER) return word >> 20;
  if (kind === ARM64_LOWER) return ((word & ARM64_IMM12) >> 10) << scaleOf(word);
  let distance = word & RISCV_U_IMMEDIATE;
  if (kind === ARM64_PAGE)
    distance = (((word >> 5) << 14) | ((word & ARM64_IMMLO) >> 17)) - (address & PAGE_OFFSET);
  else if (kind === ARM64_BRANCH) distance = (word << 6) >> 4;
  else if (kind === ARM_BRANCH) distance = ((word << 8) >> 6) + 8;
  else if (kind === THUMB_BRANCH) distance = (((word << 21) >> 9) | ((word >> 15) & 0xffe)) + 4;
  // JAL holds the bits 20, 10 to 1, 11, and 19 to 12 of its distance, in that order from the top.
  else if (kind === RISCV_JUMP)
    distance = ((word >> 31) << 20) | (word & 0xff000) | ((word >> 9) & 0x800) | ((word >> 20) & 0x7fe);
  return (address + distance) | 0;
}

/**
 * Where the field in `word` leads. Bytes of the word past the field's width are 0.
 * @inline
 */
export function destinationOf(kind: i32, word: i32, address: i32): i32 {
  return isX86(kind) ? (address + 4 + word) | 0 : packedDestination(kind, word, address);
}

function withPackedDestination(kind: i32, word: i32, address: i32, destination: i32): i32 {
  const distance = (destination - address) | 0;
  let mask = RISCV_U_IMMEDIATE;
  let bits: i32 = 0;
  if (kind === ARM64_BRANCH) {
    mask = ARM64_IMM26;
    bits = distance >> 2;
  } else if (kind >= WASM_ADDRESS) {
    mask = ~LEB_MORE >> (32 - 8 * widthOf(kind, word));
    bits =
      (destination & 0x7f) |
      ((destination & (0x7f << 7)) << 1) |
      ((destination & (0x7f << 14)) << 2) |
      ((destination >> 21) << 24);
  } else if (kind === ARM64_PAGE) {
    const pages = (destination >> PAGE_BITS) - (address >> PAGE_BITS);
    mask = ARM64_IMMLO | ARM64_IMMHI;
    bits = ((pages & 3) << 29) | ((pages << 3) & ARM64_IMMHI);
  } else if (kind === ARM64_LOWER) {
    mask = ARM64_IMM12;
    bits = ((destination & PAGE_OFFSET) >> scaleOf(word)) << 10;
  } else if (kind === ARM_BRANCH) {
    mask = ARM_IMM24;
    bits = (distance - 8) >> 2;
  } else if (kind === THUMB_BRANCH) {
    mask = THUMB_IMM22;
    bits = (((distance - 4) >> 12) & 0x7ff) | (((distance - 4) & 0xffe) << 15);
  } else if (kind === RISCV_LOWER) {
    mask = RISCV_I_IMMEDIATE;
    bits = destination << 20;
  } else if (kind === RISCV_UPPER) {
    // The lower part is signed, so the upper part is rounded to the nearest page.
    bits = distance + (1 << (PAGE_BITS - 1));
  } else
    bits =
      ((distance >> 20) << 31) |
      (distance & 0xff000) |
      ((distance & 0x800) << 9) |
      ((distance & 0x7fe) << 20);
  return (word & ~mask) | (bits & mask);
}

/**
 * `word` with its field made to lead to `destination`, as far as its bits reach.
 * @inline
 */
export function withDestination(kind: i32, word: i32, address: i32, destination: i32): i32 {
  return isX86(kind)
    ? (destination - address - 4) | 0
    : withPackedDestination(kind, word, address, destination);
}

/** A call of an ARM kind with no destination. */
export function blankCall(kind: i32): i32 {
  return kind === ARM64_BRANCH ? ARM64_BL : kind === ARM_BRANCH ? ARM_BL : THUMB_BL;
}

/** The kind of the lower part that goes with an upper one. */
export function lowerKindFor(kind: i32): i32 {
  return kind === ARM64_PAGE ? ARM64_LOWER : RISCV_LOWER;
}

/**
 * The distance from an upper part at `at` to the later instruction that reads its register and holds the lower part. It
 * is 0 if none is near, and for any other kind of field.
 */
export function lowerPartAfter(kind: i32, at: i32): i32 {
  const upper = load32(at);
  if (kind === RISCV_UPPER) {
    const next = load32(at + 4);
    return (((next >> 15) ^ (upper >> 7)) & 31) === 0 && (next & RISCV_STORE_MASK) !== RISCV_STORE ? 4 : 0;
  }
  for (let step: i32 = 4; kind === ARM64_PAGE && step <= ARM64_LOWER_REACH; step += 4) {
    const word = load32(at + step);
    const hasOffset =
      (word & ARM64_ADD_MASK) === ARM64_ADD || (word & ARM64_LDR_OR_STR_MASK) === ARM64_LDR_OR_STR;
    if ((((word >> 5) ^ upper) & 31) === 0 && hasOffset) return step;
  }
  return 0;
}
