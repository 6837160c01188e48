import { resolve } from "node:path";
import { CommanderError } from "commander";
import { say } from "../terminal/messages";
import { type Failure, TROUBLE } from "./failure";

/** On Windows, Node's errors have the absolute path. In that form, a password in a misplaced URL would not be hidden. */
function asTyped(path: string): string {
  return process.platform === "win32"
    ? (process.argv.slice(2).find((word) => resolve(word) === path) ?? path)
    : path;
}

function describe(error: NodeJS.ErrnoException & { advice?: string }): string {
  if (error.path === undefined) return error.message;
  const path = asTyped(error.path);
  if (error.code === "EEXIST") return `${path}: already exists. Use -f to replace it.`;
  return `${path}: ${/^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message}${error.advice ? `. ${error.advice}` : ""}`;
}

/** Ends a run with a line of explanation and the right status, never with a stack. */
export function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : TROUBLE;
    return;
  }
  say(`fossildelta: ${error instanceof Error ? describe(error) : String(error)}`);
  process.exitCode = (error as Partial<Failure> | undefined)?.status ?? TROUBLE;
}
