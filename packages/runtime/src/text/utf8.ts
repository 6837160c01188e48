// UTF-8 by the platform's encoder and decoder where they exist and work, and in plain JavaScript elsewhere.

/** So many code units are turned into a string at a time, which any engine accepts as arguments. */
const BATCH_UNITS = 8192;
/** The lowest code point that takes 1, 2 and 3 continuation bytes. */
const LOWEST = [0, 0x80, 0x800, 0x10000];

let encoder: TextEncoder | undefined;
let decoder: TextDecoder | false | undefined;

export function isContinuationByte(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** Writes `text` at the start of `into`, which has three bytes for each code unit. Returns the length. */
function writeCharacters(text: string, into: Uint8Array): number {
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    let point = text.codePointAt(index) as number;
    if (point < 0x80) {
      into[length++] = point;
      continue;
    }
    if (point > 0xffff) index++;
    else if (point >> 11 === 0x1b) point = 0xfffd;
    let rest = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    into[length++] = (0xff80 >> rest) | (point >> (6 * rest));
    while (rest-- > 0) into[length++] = 0x80 | ((point >> (6 * rest)) & 63);
  }
  return length;
}

/** The UTF-8 of `text`, with U+FFFD for a lone surrogate. It lies in `room`, if that is given. */
export function encodeUtf8(text: string, room?: Uint8Array): Uint8Array {
  if (typeof TextEncoder === "function") encoder ??= new TextEncoder();
  if (room && encoder?.encodeInto) return room.subarray(0, encoder.encodeInto(text, room).written);
  const encoded = encoder?.encode(text);
  // An encoder that runs out of memory may return nothing instead of failing.
  if (encoded && encoded.length >= text.length) return encoded;
  const into = room ?? new Uint8Array(3 * text.length);
  return into.subarray(0, writeCharacters(text, into));
}

function readCharacters(bytes: Uint8Array, replace: boolean): string | undefined {
  let text = "";
  for (let index = 0; index < bytes.length; ) {
    const units: number[] = [];
    while (index < bytes.length && units.length < BATCH_UNITS) {
      let point = bytes[index++];
      if (point >= 0x80) {
        const count = point < 0xc0 || point > 0xf4 ? 0 : point < 0xe0 ? 1 : point < 0xf0 ? 2 : 3;
        let rest = count;
        for (point &= 63 >> count; rest > 0 && isContinuationByte(bytes[index]); rest--)
          point = (point << 6) | (bytes[index++] & 63);
        if (count === 0 || rest > 0 || point < LOWEST[count] || point >> 11 === 0x1b || point > 0x10ffff) {
          if (!replace) return undefined;
          point = 0xfffd;
        }
      }
      if (point > 0xffff) units.push(0xd7c0 + (point >> 10), 0xdc00 | (point & 1023));
      else units.push(point);
    }
    text += String.fromCharCode(...units);
  }
  return text;
}

/** The platform's decoder, unless it is a polyfill that drops a BOM or lets bad bytes through. */
function strictDecoder(): TextDecoder | false {
  let found: TextDecoder | false = false;
  try {
    const candidate = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    if (candidate.decode(Uint8Array.of(0xef, 0xbb, 0xbf)) === "\ufeff") found = candidate;
    candidate.decode(Uint8Array.of(0xed, 0xa0, 0x80));
    return false;
  } catch {
    return found;
  }
}

/**
 * The string that `bytes` spell, a leading BOM included. If they are not UTF-8, the result is `undefined`, or
 * with `replace` it has U+FFFD in those places.
 * @throws The engine's own error if the string would be too long.
 */
export function decodeUtf8(bytes: Uint8Array, replace = false): string | undefined {
  decoder ??= strictDecoder();
  try {
    const text = decoder ? decoder.decode(bytes) : "";
    // Chromium returns an empty string for one that is too long.
    if (text !== "") return text;
  } catch {
    // Platforms throw alike for bad bytes, for too many, and for shared memory. The plain way tells which.
  }
  return readCharacters(bytes, replace);
}
