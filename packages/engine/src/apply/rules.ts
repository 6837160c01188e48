// The checks that every way of applying a delta makes, so that all give the same errors.
import { DeltaError, type DeltaReader } from "@fossildelta/codec";
import { checkFlag, checkOptions, rejectType } from "@fossildelta/runtime/arguments";

/** Options of the functions that apply a delta. */
export interface ApplyOptions {
  /** Whether to compare the target's checksum with the delta's. Default: `true`. */
  verifyChecksum?: boolean;
  /** The largest target to accept, in bytes. Default: 1 GiB in memory, the format's limit for streams and files. */
  maxTargetSize?: number;
}

export type ApplyRules = Required<ApplyOptions>;

/** The default `maxTargetSize` for a target that is held in memory. */
export const MEMORY_LIMIT = 1073741824;

export function applyRules(options: ApplyOptions, defaultLimit: number): ApplyRules {
  checkOptions(options);
  const { verifyChecksum = true, maxTargetSize = defaultLimit } = options;
  if (typeof maxTargetSize !== "number") rejectType("maxTargetSize", "a number", maxTargetSize);
  if (!(maxTargetSize >= 0)) throw new RangeError(`maxTargetSize must be 0 or more, got ${maxTargetSize}`);
  return { verifyChecksum: checkFlag(verifyChecksum, "verifyChecksum"), maxTargetSize };
}

export function checkTargetSize({ targetSize }: DeltaReader, limit: number): void {
  if (targetSize > limit) {
    const message = `The target has ${targetSize} bytes, over the limit of ${limit}. Raise maxTargetSize to allow it.`;
    throw new DeltaError("TOO_LARGE", message, 0);
  }
}

/** Reports a copy past the source's end. It waits for the delta's end, since damage is the better explanation. */
export function rejectSource(needed: number, sourceSize: number, offset: number): never {
  const message = `Expected a source of at least ${needed} bytes, found ${sourceSize}. Is it the right source?`;
  throw new DeltaError("SOURCE_TOO_SHORT", message, offset);
}

export function checkChecksum(reader: DeltaReader, total: number): void {
  if (total >>> 0 !== reader.checksum) {
    const message = `Expected checksum ${reader.checksum}, found ${total >>> 0}. The source is the wrong one, or the delta is damaged.`;
    throw new DeltaError("CHECKSUM_MISMATCH", message, reader.deltaOffset);
  }
}
