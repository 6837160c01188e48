// What `inspect` and `diff` share.

import { isUtf8 } from "node:buffer";
import type { Change, Segment } from "@fossildelta/inspector";
import { writeOutput } from "../files/output";
import { writeStandardOutput } from "../files/standard-output";
import { confirm } from "../terminal/messages";

export interface ShowFlags {
  /** `--no-color` gives `false`. */
  color?: "always" | "never" | "auto" | false;
  summary?: boolean;
  json?: boolean;
  html?: string;
  force?: boolean;
  quiet?: boolean;
}

/** The flag decides first, then `FORCE_COLOR`, and then `NO_COLOR` and whether the output is a terminal. */
export function wantsColor({ color = "auto" }: ShowFlags): boolean {
  if (color !== "auto") return color === "always";
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return Boolean(process.stdout.isTTY) && !NO_COLOR && TERM !== "dumb";
}

export async function writePage(page: string, flags: ShowFlags): Promise<void> {
  if (flags.html === "-") return writeStandardOutput(page);
  await writeOutput({ output: flags.html, force: flags.force }, (write) => write(Buffer.from(page)));
  confirm(`Wrote ${flags.html}`, flags);
}

function contentOf(bytes: Uint8Array): { text: string } | { base64: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return isUtf8(buffer) ? { text: buffer.toString() } : { base64: buffer.toString("base64") };
}

export function segmentJson(segment: Segment): object {
  if (segment.type === "copy") return segment;
  const { bytes, ...rest } = segment;
  return { ...rest, ...contentOf(bytes) };
}

export function changeJson({ type, source, target }: Change): object {
  const [before, after] = [source, target].map(({ bytes, ...rest }) => ({ ...rest, ...contentOf(bytes) }));
  return { type, source: before, target: after };
}
