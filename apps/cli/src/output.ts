import { statSync } from "node:fs";
import { replaceFile } from "@fossildelta/engine/node";
import { Failure, TROUBLE } from "./failure";
import { interruption } from "./interrupt";

export interface OutputFlags {
  output?: string;
  force?: boolean;
  quiet?: boolean;
}

export type Write = (bytes: Uint8Array) => Promise<void>;

const STANDARD_OUTPUT = ["-", "/dev/stdout"];
/** Any control character but a tab or a line end. */
const CONTROL = /[^\P{Cc}\t\n\r]/u;

export function writeStandardOutput(data: Uint8Array | string): Promise<void> {
  // On failure the promise stays open: the stream's error handler ends the process.
  return new Promise((resolve) => process.stdout.write(data, (error) => error || resolve()));
}

/** Writes to standard output, but lets only plain text through to a terminal. */
function standardOutput(): Write {
  if (!process.stdout.isTTY) return writeStandardOutput;
  const decoder = new TextDecoder("utf-8", { fatal: true });
  return async (bytes) => {
    try {
      if (!CONTROL.test(decoder.decode(bytes, { stream: true }))) return writeStandardOutput(bytes);
    } catch {
      // Not UTF-8.
    }
    throw new Failure(
      TROUBLE,
      "Binary data is not written to a terminal. Use -o FILE, or redirect the output.",
    );
  };
}

/** Whether the data goes to a regular file, where a failed attempt leaves no trace. */
export function goesToFile({ output = "-" }: OutputFlags): boolean {
  return !STANDARD_OUTPUT.includes(output) && (statSync(output, { throwIfNoEntry: false })?.isFile() ?? true);
}

/** Where the flags send the data, in the terms of the engine's file functions. */
export function destinationOf({ output = "-", force = false }: OutputFlags): {
  output: string | Write;
  overwrite: boolean;
  signal?: AbortSignal;
} {
  return STANDARD_OUTPUT.includes(output)
    ? { output: standardOutput(), overwrite: false }
    : { output, overwrite: force, signal: interruption() };
}

/** Writes data to a file, whole or not at all, or to standard output. */
export function writeOutput(flags: OutputFlags, produce: (write: Write) => Promise<void>): Promise<void> {
  const { output, ...options } = destinationOf(flags);
  return typeof output === "string" ? replaceFile(output, produce, options) : produce(output);
}
