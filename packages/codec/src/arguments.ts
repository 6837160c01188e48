/** Throws unless `value` is a Uint8Array, of this realm or another. */
export function checkBytes(value: Uint8Array, name: string): void {
  if (!(value instanceof Uint8Array) && (value as Uint8Array)?.[Symbol.toStringTag] !== "Uint8Array") {
    throw new TypeError(`${name} must be a Uint8Array, got ${typeof value}`);
  }
}

/** Throws unless `value` is an integer that the format can hold. */
export function checkInteger(value: number, name: string): void {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number, got ${typeof value}`);
  if (value >>> 0 !== value) {
    throw new RangeError(`${name} must be an integer from 0 to 4294967295, got ${value}`);
  }
}
