import { textOf } from "./format";

const PREVIEW_BYTES = 2000;
const [DUMP_BYTES, ROW_BYTES] = [512, 16];

/** Rows of an offset, bytes in hex, and the same bytes as ASCII. */
function hexDump(bytes: Uint8Array): string {
  const rows = [];
  for (let start = 0; start < Math.min(bytes.length, DUMP_BYTES); start += ROW_BYTES) {
    const row = [...bytes.subarray(start, start + ROW_BYTES)];
    const hex = row.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
    const ascii = String.fromCharCode(...row).replace(/[^ -~]/g, ".");
    rows.push(`${start.toString(16).padStart(4, "0")}  ${hex.padEnd(3 * ROW_BYTES)} ${ascii}`);
  }
  return rows.join("\n") + (bytes.length > DUMP_BYTES ? "\n…" : "");
}

/** The start of some bytes: as text if they are text, and else in hex. */
export function previewOf(bytes: Uint8Array): string {
  let end = Math.min(bytes.length, PREVIEW_BYTES);
  while (end > PREVIEW_BYTES - 3 && (bytes[end] & 0xc0) === 0x80) end--;
  const text = textOf(bytes.subarray(0, end));
  if (text === undefined || text.includes("\0")) return hexDump(bytes);
  return text.replaceAll("\r\n", "\n").replace(/[^\P{Cc}\n\t]/gu, "·") + (end < bytes.length ? "…" : "");
}
