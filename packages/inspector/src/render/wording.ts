// How figures and bytes are spelt, alike in a terminal and on a page.
import type { DeltaSummary } from "../summary";
import { characterStart, codePointAt, decode, isUtf8, utf8Length } from "../utf8";

/** Controls and invisible marks, but for the joiner that emoji and some scripts need. */
const UNSEEN = /(?!\u200d)[\p{Cc}\p{Cf}\u2028\u2029]/gu;
const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

export function count(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(value: number, one: string, many = `${one}s`): string {
  return `${count(value)} ${value === 1 ? one : many}`;
}

/** Spells out what cannot be seen or would be acted on, but for the characters in `spared`. */
export function visible(text: string, spared = ""): string {
  return text.replace(UNSEEN, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16);
    return spared.includes(character)
      ? character
      : (ESCAPES[character] ?? (code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u{${code}}`));
  });
}

/** Text within a row: a line feed is `↵`, and a byte that is not UTF-8 is spelt in hex. */
export function visibleBytes(bytes: Uint8Array): string {
  let [text, start] = ["", 0];
  for (let offset = 0; offset < bytes.length; ) {
    const point = codePointAt(bytes, offset);
    if (point === undefined) {
      text += `${decode(bytes.subarray(start, offset))}\\x${bytes[offset].toString(16)}`;
      start = ++offset;
    } else offset += utf8Length(point);
  }
  return visible((text + decode(bytes.subarray(start))).replaceAll("\n", "↵"), "\t");
}

/** The first `limit` bytes or so on one line: as quoted text if they are text, else in hex. */
export function preview(bytes: Uint8Array, limit: number): string {
  const head = bytes.subarray(0, characterStart(bytes, limit));
  const isText = !head.includes(0) && (head.every((byte) => byte < 0x80) || isUtf8(head));
  if (isText) return `"${visible(decode(head))}"${head.length < bytes.length ? "…" : ""}`;
  return hexPreview(bytes, limit / 3);
}

export function hexPreview(bytes: Uint8Array, limit: number): string {
  const shown = Array.from(bytes.subarray(0, limit), (byte) => byte.toString(16).padStart(2, "0"));
  return shown.join(" ") + (shown.length < bytes.length ? " …" : "");
}

/** A summary as a name, a value and a remark for each figure. */
export function figuresOf(summary: DeltaSummary): [string, string, string][] {
  const bytes = (value: number): string => plural(value, "byte");
  const share =
    summary.targetSize > 0
      ? `${Number(((100 * summary.deltaSize) / summary.targetSize).toPrecision(3))}% of the target`
      : "";
  return [
    ["Delta", bytes(summary.deltaSize), share],
    ["Target", bytes(summary.targetSize), `needs ${bytes(summary.minSourceSize)} of source`],
    ["Copied", bytes(summary.copiedBytes), `in ${plural(summary.copies, "copy", "copies")}`],
    ["Inserted", bytes(summary.insertedBytes), `in ${plural(summary.inserts, "insert")}`],
    ["Overhead", bytes(summary.overheadBytes), "lengths, offsets, checksum"],
  ];
}
