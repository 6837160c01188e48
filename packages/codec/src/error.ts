/** Why a delta or a patch could not be read, applied or made. Codes are stable, and more may be added. */
export type DeltaErrorCode =
  | "BAD_HEADER"
  | "BAD_INTEGER"
  | "BAD_OPERATOR"
  | "TRUNCATED"
  | "TRAILING_DATA"
  | "SIZE_MISMATCH"
  | "SOURCE_TOO_SHORT"
  | "CHECKSUM_MISMATCH"
  | "TOO_LARGE"
  | "INVALID_TEXT"
  | "NOT_A_PATCH"
  | "PATCH_DAMAGED"
  | "UNSUPPORTED_VERSION"
  | "WRONG_SOURCE"
  | "ALREADY_APPLIED"
  | "UNSAFE_PATH"
  | "OUT_OF_SYNC";

/** A fault in the data. Wrong arguments throw `TypeError` or `RangeError` instead. */
export class DeltaError extends Error {
  override readonly name = "DeltaError";
  /** The kind of fault, to branch on. */
  readonly code: DeltaErrorCode;
  /** The byte of the delta at which the fault shows, where there is one. */
  readonly offset: number | undefined;

  /** @internal Makes `instanceof` hold for the errors of another copy of this package too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore-start lint/complexity/noThisInStatic: a subclass must not match the errors of its base
    if (Object.prototype.isPrototypeOf.call(this.prototype, value as object)) return true;
    return (
      this === DeltaError &&
      (value as Error | undefined)?.name === "DeltaError" &&
      typeof (value as Error).stack === "string"
    );
    // biome-ignore-end lint/complexity/noThisInStatic: as above
  }

  constructor(code: DeltaErrorCode, message: string, offset?: number) {
    super(message);
    this.code = code;
    this.offset = offset;
  }
}
