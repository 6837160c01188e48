// The checks that every way of applying a delta makes, so that all give the same errors.

import { DeltaError, DeltaReader } from "@fossildelta/codec";
import { checkFlag } from "@fossildelta/runtime/arguments";
import { checkTargetSize, targetLimit } from "@fossildelta/runtime/target-limit";

/** Options of the functions that apply a delta. */
export interface ApplyOptions {
  /** Whether to compare the target's checksum with the delta's. Default: `true`. */
  verifyChecksum?: boolean;
  /** The largest target to accept, in bytes. Default: 1 GiB in memory, the format's limit for streams and files. */
  maxTargetSize?: number;
}

export type ApplyRules = Required<ApplyOptions>;

export function applyRules(options: ApplyOptions, defaultLimit: number): ApplyRules {
  const maxTargetSize = targetLimit(options, defaultLimit);
  const { verifyChecksum = true } = options;
  return { verifyChecksum: checkFlag(verifyChecksum, "verifyChecksum"), maxTargetSize };
}

/** A reader of a whole delta, past a header that the rules allow. */
export function openDelta(delta: Uint8Array, rules: ApplyRules): DeltaReader {
  const reader = new DeltaReader(delta);
  reader.next();
  checkTargetSize(reader.targetSize, rules.maxTargetSize);
  return reader;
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
