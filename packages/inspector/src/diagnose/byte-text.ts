// What text tools do to bytes.

const [LINE_FEED, RETURN] = [0x0a, 0x0d];
export const BOM = "\xef\xbb\xbf";

/** One character for each of the first `limit` bytes, or UTF-16 code units. */
export function latin1(bytes: Uint8Array | Uint16Array, limit: number = bytes.length): string {
  let text = "";
  for (let offset = 0; offset < Math.min(limit, bytes.length); offset += 8192)
    text += Reflect.apply(
      String.fromCharCode,
      undefined,
      bytes.subarray(offset, Math.min(offset + 8192, limit)),
    );
  return text;
}

export function fromLatin1(text: string): Uint8Array {
  return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
}

/** Turns each CRLF that starts before `end` into LF. */
export function toLineFeeds(bytes: Uint8Array, end: number = bytes.length): Uint8Array {
  const result = new Uint8Array(bytes.length);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (index >= end || bytes[index] !== RETURN || bytes[index + 1] !== LINE_FEED)
      result[length++] = bytes[index];
  }
  return result.slice(0, length);
}

/** Turns each lone LF from `start` on into CRLF. */
export function toCrlf(bytes: Uint8Array, start = 0): Uint8Array {
  const result = new Uint8Array(2 * bytes.length);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (index >= start && bytes[index] === LINE_FEED && bytes[index - 1] !== RETURN)
      result[length++] = RETURN;
    result[length++] = bytes[index];
  }
  return result.slice(0, length);
}

export function toggleBom(bytes: Uint8Array): Uint8Array {
  if (latin1(bytes, 3) === BOM) return bytes.slice(3);
  const marked = new Uint8Array(3 + bytes.length);
  marked.set(fromLatin1(BOM));
  marked.set(bytes, 3);
  return marked;
}
