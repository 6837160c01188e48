// Where lines and words begin and end. Bytes that are not UTF-8 count as letters, which suits Latin-1 text.
import { isContinuationByte } from "@fossildelta/runtime/text/utf8";
import { characterStart, codePointAt } from "../utf8";

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
const JOINER = 0x200d;

/** A character's kind is that of the first pattern it fits. Scripts without spaces have a word for each character. */
const KINDS = [
  ["blank", /[ \t]/],
  ["digit", /\p{Nd}/u],
  ["attached", /\p{M}|\p{Emoji_Modifier}|\u200d|[\u{e0020}-\u{e007f}]/u],
  ["single", /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u],
  ["letter", /[\p{L}\p{N}_$]/u],
  ["operator", /[-+*=!<>&|]/],
  ["flag", /\p{Regional_Indicator}/u],
  ["point", /\./],
  ["apostrophe", /['’]/],
] as const;
type Kind = (typeof KINDS)[number][0];

const knownKinds = new Map<number, Kind>();

function kindAt(bytes: Uint8Array, offset: number): Kind {
  if (offset < 0 || offset >= bytes.length) return "single";
  const point = codePointAt(bytes, offset);
  if (point === undefined) return "letter";
  let kind = knownKinds.get(point);
  if (!kind) {
    kind = KINDS.find(([, pattern]) => pattern.test(String.fromCodePoint(point)))?.[0] ?? "single";
    knownKinds.set(point, kind);
  }
  return kind;
}

/** Whether `offset` lies within a symbol, which is a character with its accents, or a whole emoji. */
export function cutsSymbol(bytes: Uint8Array, offset: number): boolean {
  if (offset <= 0 || offset >= bytes.length || bytes[offset - 1] === LINE_FEED) return false;
  if (bytes[offset] < 0x80) return false;
  if (isContinuationByte(bytes[offset])) return bytes[offset - 1] >= 0x80;
  return (
    kindAt(bytes, offset) === "attached" || codePointAt(bytes, characterStart(bytes, offset - 1)) === JOINER
  );
}

/** Whether `offset` lies within a word. `1.25`, `don't`, `===` and a run of blanks are each one word. */
export function cutsWord(bytes: Uint8Array, offset: number): boolean {
  if (offset <= 0 || offset >= bytes.length) return false;
  if (cutsSymbol(bytes, offset)) return true;
  const previous = previousCharacter(bytes, offset);
  const before = kindAt(bytes, previous);
  const after = kindAt(bytes, offset);
  if (after === "point") return before === "digit" && kindAt(bytes, offset + 1) === "digit";
  if (after === "apostrophe")
    return before === "letter" && kindAt(bytes, offset + (bytes[offset] < 0x80 ? 1 : 3)) === "letter";
  if (after !== "letter" && after !== "digit") return before === after && after !== "single";
  if (before === "point" || before === "apostrophe") return cutsWord(bytes, previous);
  return before === "letter" || before === "digit" || before === "attached";
}

function previousCharacter(bytes: Uint8Array, offset: number): number {
  const start = characterStart(bytes, offset - 1);
  return bytes[start] < 0x80 ? offset - 1 : start;
}

export function isBlank(byte: number): boolean {
  return byte === 0x20 || byte === 0x09;
}

export function isSpace(byte: number): boolean {
  return isBlank(byte) || byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

/** The "ink" of a range is the number of its bytes that are not white space. */
export function inkOf(bytes: Uint8Array, start: number, end: number): number {
  let ink = 0;
  for (let offset = start; offset < end; offset++) if (!isSpace(bytes[offset])) ink++;
  return ink;
}

export function startsLine(bytes: Uint8Array, offset: number): boolean {
  return offset === 0 || bytes[offset - 1] === LINE_FEED;
}

/** The start of the line that `offset` lies in, or `floor` if that is later. */
export function lineStart(bytes: Uint8Array, offset: number, floor = 0): number {
  return floor + bytes.subarray(floor, offset).lastIndexOf(LINE_FEED) + 1;
}

/** The offset after the next line feed, or `ceiling` if that is sooner. */
export function lineEnd(bytes: Uint8Array, offset: number, ceiling: number = bytes.length): number {
  let end = offset;
  while (end < ceiling && bytes[end++] !== LINE_FEED);
  return end;
}

export function countLineFeeds(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let offset = start; offset < end; offset++) if (bytes[offset] === LINE_FEED) count++;
  return count;
}

/** A longer word, such as base64 data, is compared and cut character by character. */
export const WORD_BYTES = 160;

/** The nearest offset from `offset` towards `limit` that cuts no word, or failing that no symbol. */
export function wordEdge(bytes: Uint8Array, offset: number, limit: number): number {
  const step = Math.sign(limit - offset);
  for (const cuts of [cutsWord, cutsSymbol]) {
    for (let distance = 0; distance <= WORD_BYTES; distance++) {
      const edge = offset + step * distance;
      if (edge === limit || !cuts(bytes, edge)) return edge;
    }
  }
  return offset;
}
