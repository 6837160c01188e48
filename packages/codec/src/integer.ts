import { checkInteger } from "./arguments";
import { DeltaError } from "./error";

export const DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz~";
export const MAX_INTEGER = 0xffffffff;

/** The value of each byte as a digit, or -1. */
export const DIGIT_VALUES: Int8Array = /* @__PURE__ */ Int8Array.from({ length: 256 }, (_, byte) =>
  DIGITS.indexOf(String.fromCharCode(byte)),
);

/** `digitCount` for a value that is known to be in range. */
export function countDigits(value: number): number {
  return ((37 - Math.clz32(value | 1)) / 6) | 0;
}

/**
 * The number of base-64 digits in `value`, from 1 to 6.
 * @throws RangeError unless `value` is an unsigned 32-bit integer.
 */
export function digitCount(value: number): number {
  checkInteger(value, "value");
  return countDigits(value);
}

/**
 * Spells an integer in the format's base 64.
 * @throws RangeError unless `value` is an unsigned 32-bit integer.
 * @example encodeInt(6246) // "1Xb"
 */
export function encodeInt(value: number): string {
  let text = "";
  for (let shift = 6 * digitCount(value) - 6; shift >= 0; shift -= 6) text += DIGITS[(value >>> shift) & 63];
  return text;
}

/**
 * Reads an integer in the format's base 64. Leading zeros are accepted.
 * @throws DeltaError `BAD_INTEGER` if `text` is empty, holds anything but digits or exceeds 32 bits.
 * @example decodeInt("1Xb") // 6246
 */
export function decodeInt(text: string): number {
  if (typeof text !== "string") throw new TypeError(`text must be a string, got ${typeof text}`);
  if (text === "") throw new DeltaError("BAD_INTEGER", "Expected an integer, found no digits.", 0);
  let value = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = DIGITS.indexOf(text[index]);
    if (digit < 0) {
      const found = JSON.stringify(text[index]);
      throw new DeltaError("BAD_INTEGER", `Expected a digit (0-9, A-Z, _, a-z, ~), found ${found}.`, index);
    }
    value = value * 64 + digit;
  }
  if (value > MAX_INTEGER) {
    throw new DeltaError("BAD_INTEGER", "Expected an integer of at most 32 bits, found a larger one.", 0);
  }
  return value;
}
