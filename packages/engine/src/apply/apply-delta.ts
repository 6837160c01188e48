import { DeltaReader } from "@fossildelta/codec";
import { type Bytes, type BytesLike, likeSource, toBytes } from "@fossildelta/runtime/arguments";
import { MEMORY_LIMIT } from "@fossildelta/runtime/target-limit";
import { applyInMemory } from "./apply-in-memory";
import { type ApplyBytesOptions, checkInto } from "./into";
import { applyRules } from "./rules";

/**
 * Writes the target at the start of `into`, and returns that part of it.
 * @throws RangeError if `into` is too short or overlaps an input; DeltaError as without it.
 * @example const after = applyDelta(before, delta, { into: buffer });
 */
export function applyDelta<Into extends Uint8Array>(
  source: Bytes,
  delta: Bytes,
  options: ApplyBytesOptions & { into: Into },
): Into;
/**
 * Makes the target from a source and a delta.
 * @throws DeltaError if the delta is malformed, does not fit the source or exceeds `maxTargetSize`.
 * @example const after = applyDelta(before, delta);
 */
export function applyDelta<Source extends Bytes>(
  source: Source,
  delta: Bytes,
  options?: ApplyBytesOptions,
): BytesLike<Source>;
export function applyDelta(source: Bytes, delta: Bytes, options: ApplyBytesOptions = {}): Bytes {
  const sourceBytes = toBytes(source, "source", "applyStringDelta");
  const deltaBytes = toBytes(delta, "delta", "applyStringDelta");
  const rules = applyRules(options, MEMORY_LIMIT);
  const { into } = options;
  if (into !== undefined) {
    checkInto(into, sourceBytes, "source");
    checkInto(into, deltaBytes, "delta");
  }
  const target = applyInMemory(sourceBytes, deltaBytes, rules, into, false);
  return into ? target : likeSource(target, source);
}

/**
 * The size that a delta declares for its target. Only the header is read.
 * @throws DeltaError if the header is malformed.
 */
export function getDeltaTargetSize(delta: Bytes): number {
  const reader = new DeltaReader(toBytes(delta, "delta", "getStringDeltaTargetSize"));
  reader.next();
  return reader.targetSize;
}
