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
