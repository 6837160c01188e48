/// <reference path="./integers.d.ts" />
// Reading and writing the selected memory.

export let bytes: Uint8Array;
export let view: DataView;

/** Makes `memory` the one that addresses refer to. */
export function selectMemory(memory: Uint8Array, memoryView: DataView): void {
  bytes = memory;
  view = memoryView;
}

export function load8(address: i32): i32 {
  return bytes[address];
}

export function load32(address: i32): i32 {
  return view.getInt32(address, true);
}

export function store32(address: i32, value: i32): void {
  view.setInt32(address, value, true);
}

export function clear(address: i32, length: i32): void {
  bytes.fill(0, address, address + length);
}
