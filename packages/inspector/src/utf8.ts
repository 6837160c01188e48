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
