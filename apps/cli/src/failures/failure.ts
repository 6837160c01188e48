import type { DeltaError } from "@fossildelta/engine";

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

/**
 * The index of the delta that an error of composing names, if it names one. The step's number is removed from the
 * error's message.
 */
export function splitStep(error: Error): number | undefined {
  const [prefix, step] = /^Step (\d+): /.exec(error.message) ?? [];
  if (prefix === undefined) return undefined;
  error.message = error.message.slice(prefix.length);
  return Number(step) - 1;
}
