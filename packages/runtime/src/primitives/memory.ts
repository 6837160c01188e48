/// <reference path="./integers.d.ts" />
// Reading and writing the selected memory.

export let bytes: Uint8Array;
export let view: DataView;
export let words: Int32Array;

/** Makes `memory` the one that addresses refer to. */
export function selectMemory(memory: { bytes: Uint8Array; view: DataView; words: Int32Array }): void {
  ({ bytes, view, words } = memory);
}

export function load8(address: i32): i32 {
  return bytes[address];
}

/** Four bytes of data at any address, the first one lowest. */
export function load32(address: i32): i32 {
  return view.getInt32(address, true);
}

/**
 * A word at a multiple of four, which only `storeWord` writes, since its byte order is the platform's.
 * An interpreter such as Hermes reads it four times as fast as it runs `load32`.
 */
export function loadWord(address: i32): i32 {
  return words[address >> 2];
}

export function storeWord(address: i32, value: i32): void {
  words[address >> 2] = value;
}

export function clear(address: i32, length: i32): void {
  bytes.fill(0, address, address + length);
}
