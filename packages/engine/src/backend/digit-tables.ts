// The tables that the kernels expect at the start of memory. Each job puts its own there.

const DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz~";

/** For reading: the value of each byte as a digit, or 255. */
export const DIGIT_VALUES: Uint8Array = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, byte) =>
  DIGITS.indexOf(String.fromCharCode(byte)),
);
/** For writing: the byte of each digit. */
export const DIGIT_BYTES: Uint8Array = /* @__PURE__ */ Uint8Array.from(DIGITS, (digit) =>
  digit.charCodeAt(0),
);
/** The first address past either table and its margin. */
export const FIRST_FREE = 320;
