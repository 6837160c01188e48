// The WebAssembly twin of `src/primitives/memory.ts`, which says what each function does.

export function load8(address: i32): i32 {
  return load<u8>(address);
}

export function load32(address: i32): i32 {
  return load<i32>(address);
}

export function loadWord(address: i32): i32 {
  return load<i32>(address);
}

export function storeWord(address: i32, value: i32): void {
  store<i32>(address, value);
}

export function clear(address: i32, length: i32): void {
  memory.fill(address, 0, length);
}

export function store8(address: i32, value: i32): void {
  store<u8>(address, value);
}

export function store32(address: i32, value: i32): void {
  store<i32>(address, value);
}

export function fillWords(address: i32, count: i32, value: i32): void {
  for (let at = address, end = address + (count << 2); at < end; at += 4) store<i32>(at, value);
}

export function moveBytes(to: i32, from: i32, length: i32): void {
  memory.copy(to, from, length);
}

export function load16(address: i32): i32 {
  return load<u16>(address);
}
