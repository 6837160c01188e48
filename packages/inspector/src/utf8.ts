const PIECE_BYTES = 2 ** 20;

export function isContinuationByte(byte: number | undefined): boolean {
  return ((byte ?? 0) & 0xc0) === 0x80;
}

let strictDecoder: TextDecoder | undefined;

export function isUtf8(bytes: Uint8Array): boolean {
  strictDecoder ??= new TextDecoder("utf-8", { fatal: true });
  try {
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = characterStart(bytes, start + PIECE_BYTES);
      strictDecoder.decode(bytes.subarray(start, end));
    }
    return true;
  } catch {
    return false;
  }
}

let decoder: TextDecoder | undefined;

/** Keeps a BOM, and gives U+FFFD for what is not UTF-8. */
export function decode(bytes: Uint8Array): string {
  decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
  return decoder.decode(bytes);
}

/** The start of the character that `offset` lies in. */
export function characterStart(bytes: Uint8Array, offset: number): number {
  let start = offset;
  while (start > 0 && start > offset - 3 && isContinuationByte(bytes[start])) start--;
  return start;
}
