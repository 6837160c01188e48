import { statSync } from "node:fs";
import { isatty } from "node:tty";
import { replaceFile } from "@fossildelta/engine/node";
import { descriptorAt } from "@fossildelta/runtime/node/destination";
import { Failure, TROUBLE } from "../failures/failure";
import { interruption } from "./interrupt";
import { writeStandardOutput } from "./standard-output";

export interface OutputFlags {
  output?: string;
  force?: boolean;
  quiet?: boolean;
}

export type Write = (bytes: Uint8Array) => Promise<void>;

/** Where data goes, in the terms of the libraries' file functions. */
interface Destination {
  output: string | Write;
  overwrite: boolean;
  signal?: AbortSignal;
}

/** Any control character but a tab or a line end. A CR by itself would let text overwrite its line. */
const CONTROL = /[^\P{Cc}\t\n\r]|\r(?!\n)/u;

/** Lets only plain text through to a terminal. */
async function asText(write: Write, produce: (write: Write) => Promise<void>): Promise<void> {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  let held = "";
  const pass = (bytes: Uint8Array, isLast = false): Promise<void> => {
    try {
      const text = held + decoder.decode(bytes, { stream: !isLast });
      // A CR at the end waits to see whether a line feed follows.
      held = !isLast && text.endsWith("\r") ? "\r" : "";
      const ready = text.slice(0, text.length - held.length);
      if (!CONTROL.test(ready)) return write(Buffer.from(ready));
    } catch {
      // Not UTF-8.
    }
    throw new Failure(
      TROUBLE,
      "Binary data is not written to a terminal. Use -o FILE, or redirect the output.",
    );
  };
  await produce(async (bytes) => pass(bytes));
  await pass(new Uint8Array(0), true);
}

function descriptorOf({ output = "-" }: OutputFlags): number | undefined {
  return output === "-" ? 1 : descriptorAt(output);
}

/** Whether the data goes to a regular file, where a failed attempt leaves no trace. */
export function goesToFile(flags: OutputFlags): boolean {
  if (descriptorOf(flags) !== undefined) return false;
  return statSync(flags.output as string, { throwIfNoEntry: false })?.isFile() ?? true;
}

/** Runs `work` with the place that the flags send the data to. */
export function withDestination(
  flags: OutputFlags,
  work: (destination: Destination) => Promise<void>,
): Promise<void> {
  const { output = "-", force = false } = flags;
  const descriptor = descriptorOf(flags);
  if (descriptor === undefined) return work({ output, overwrite: force, signal: interruption() });
  const direct = (write: Write): Promise<void> => work({ output: write, overwrite: false });
  const produce = isatty(descriptor) ? (write: Write): Promise<void> => asText(write, direct) : direct;
  return descriptor === 1 ? produce(writeStandardOutput) : replaceFile(output, produce);
}

/** Writes data to a file, whole or not at all, or to standard output. */
export function writeOutput(flags: OutputFlags, produce: (write: Write) => Promise<void>): Promise<void> {
  return withDestination(flags, ({ output, ...options }) =>
    typeof output === "string" ? replaceFile(output, produce, options) : produce(output),
  );
}
