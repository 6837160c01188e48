import { replaceFile } from "@fossildelta/engine/node";
import { Failure, TROUBLE } from "./failure";
import { interruption } from "./interrupt";

export interface OutputFlags {
  output?: string;
  force?: boolean;
  quiet?: boolean;
}

type Write = (bytes: Uint8Array) => Promise<void>;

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

/** Writes where the flags say: to a file, whole or not at all, or to standard output. */
export function writeOutput(
  { output = "-", force = false }: OutputFlags,
  produce: (write: Write) => Promise<void>,
): Promise<void> {
  if (output === "-") return produce(standardOutput());
  return replaceFile(output, produce, { overwrite: force, signal: interruption() });
}
