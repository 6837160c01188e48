import { DeltaReader } from "@fossildelta/codec";
import { type Bytes, type BytesLike, likeSource, toBytes } from "@fossildelta/runtime/arguments";
import { MEMORY_LIMIT } from "@fossildelta/runtime/target-limit";
import { applyInMemory } from "./apply-in-memory";
import { type ApplyOptions, applyRules } from "./rules";

/**
 * Makes the target from a source and a delta.
 * @throws DeltaError if the delta is malformed, does not fit the source or exceeds `maxTargetSize`.
 * @example const after = applyDelta(before, delta);
 */
export function applyDelta<Source extends Bytes>(
  source: Source,
  delta: Bytes,
  options: ApplyOptions = {},
): BytesLike<Source> {
  const sourceBytes = toBytes(source, "source", "applyStringDelta");
  const deltaBytes = toBytes(delta, "delta", "applyStringDelta");
  return likeSource(applyInMemory(sourceBytes, deltaBytes, applyRules(options, MEMORY_LIMIT), false), source);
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
