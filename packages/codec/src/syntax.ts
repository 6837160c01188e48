export const LINE_FEED = 0x0a;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const SEMICOLON = 0x3b;
export const AT_SIGN = 0x40;

/** White space, NUL and Ctrl-Z: what editors and transports append to a file. */
export function isPadding(byte: number): boolean {
  return byte === 0 || (byte >= 0x09 && byte <= 0x0d) || byte === 0x1a || byte === 0x20;
}
