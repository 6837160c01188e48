import type { DeltaError } from "@fossildelta/engine";
import { CommanderError } from "commander";
import { say } from "./terminal";

export const WRONG_DATA = 1;
/** For wrong usage and for I/O errors. */
export const TROUBLE = 2;

/** An error whose message is ready for the user. */
export class Failure extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function isDeltaError(error: unknown): error is DeltaError {
  return error instanceof Error && error.name === "DeltaError";
}

/** Makes a fault in the data name `file`. Other errors pass unchanged. */
export function blame(error: unknown, file: string): unknown {
  if (!isDeltaError(error)) return error;
  const message = error.message.replace("maxTargetSize", "--max-size");
  return new Failure(WRONG_DATA, `${file}: ${message}`);
}

function describe(error: NodeJS.ErrnoException): string {
  if (error.path === undefined) return error.message;
  if (error.code === "EEXIST") return `${error.path}: already exists. Use -f to replace it.`;
  return `${error.path}: ${/^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message}`;
}

/** Ends a run with a line of explanation and the right status, never with a stack. */
export function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : TROUBLE;
    return;
  }
  say(`fossildelta: ${error instanceof Error ? describe(error) : String(error)}`);
  process.exitCode = error instanceof Failure ? error.status : TROUBLE;
}
