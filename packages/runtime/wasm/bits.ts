// The WebAssembly twin of `src/primitives/bits.ts`, which says what each function does.

export function multiply(left: i32, right: i32): i32 {
  return left * right;
}

export function unsignedRemainder(value: i32, divisor: i32): i32 {
  return u32(value) % u32(divisor);
}

export function leadingZeros(value: i32): i32 {
  return clz(value);
}

export function trailingZeros(value: i32): i32 {
  return ctz(value);
}

/** @inline */
export function scaled(value: i32, fraction: i32): i32 {
  return i32((u64(u32(value)) * u64(u32(fraction))) >> 16);
}
