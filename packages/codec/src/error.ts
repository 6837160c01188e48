/** Why a delta could not be read, applied or made. Codes are stable; messages may improve. */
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
  | "INVALID_TEXT";

/** A fault in the data. Wrong arguments throw `TypeError` or `RangeError` instead. */
export class DeltaError extends Error {
  override readonly name = "DeltaError";
  /** The kind of fault, to branch on. */
  readonly code: DeltaErrorCode;
  /** The byte of the delta at which the fault shows, where there is one. */
  readonly offset: number | undefined;

  constructor(code: DeltaErrorCode, message: string, offset?: number) {
    super(message);
    this.code = code;
    this.offset = offset;
  }
}
