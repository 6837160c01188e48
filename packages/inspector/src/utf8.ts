import { decodeUtf8, isContinuationByte } from "@fossildelta/runtime/text/utf8";

const PIECE_BYTES = 2 ** 20;

export function isUtf8(bytes: Uint8Array): boolean {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = characterStart(bytes, start + PIECE_BYTES);
    if (decodeUtf8(bytes.subarray(start, end)) === undefined) return false;
  }
  return true;
}

/** Keeps a BOM, and gives U+FFFD for what is not UTF-8. */
export function decode(bytes: Uint8Array): string {
  return decodeUtf8(bytes, true) as string;
}

/** The start of the character that `offset` lies in. */
export function characterStart(bytes: Uint8Array, offset: number): number {
  let start = offset;
  while (start > 0 && start > offset - 3 && isContinuationByte(bytes[start])) start--;
  return start;
}

/** The character that starts at `offset`, or nothing if the bytes there are not UTF-8. */
export function codePointAt(bytes: Uint8Array, offset: number): number | undefined {
  const lead = bytes[offset];
  if (lead < 0x80) return lead;
  const length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let point = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    if (!isContinuationByte(bytes[offset + index])) return undefined;
    point = (point << 6) | (bytes[offset + index] & 63);
  }
  return length === utf8Length(point) && point <= 0x10ffff && point >> 11 !== 0x1b ? point : undefined;
}

export function utf8Length(point: number): number {
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}
