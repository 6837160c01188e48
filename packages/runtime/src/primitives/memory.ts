/// <reference path="./kernel.d.ts" />
// Reading and writing the kernel's memory.

export function load8(address: i32): i32 {
  return bytes[address];
}

export function store8(address: i32, value: i32): void {
  bytes[address] = value;
}

export function store32(address: i32, value: i32): void {
  view.setInt32(address, value, true);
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

/** Stores `value` in `count` words. */
export function fillWords(address: i32, count: i32, value: i32): void {
  words.fill(value, address >> 2, (address >> 2) + count);
}

/** Copies as if through a buffer, so the ranges may overlap. */
export function moveBytes(to: i32, from: i32, length: i32): void {
  bytes.copyWithin(to, from, from + length);
}

/** Two bytes of data at any address, the first one lowest. */
export function load16(address: i32): i32 {
  return view.getUint16(address, true);
}
