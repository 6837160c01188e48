// What `inspect` and `diff` share.

import { isUtf8 } from "node:buffer";
import type { Change, Segment } from "@fossildelta/inspector";
import { writeOutput } from "../files/output";
import { writeStandardOutput } from "../files/standard-output";
import { confirm } from "../terminal/messages";

export interface ShowFlags {
  json?: boolean;
  html?: string;
  force?: boolean;
  quiet?: boolean;
}

export function wantsColor(): boolean {
  return Boolean(process.stdout.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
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
