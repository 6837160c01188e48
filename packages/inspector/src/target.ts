// The target that a delta and a source give. The engine does this faster; this package must not need it.
import { Checksum, DeltaError, DeltaReader } from "@fossildelta/codec";
import { type Segment, segmentsOf } from "./segments";
import { summarizeDelta } from "./summary";

const TARGET_LIMIT = 2 ** 30;

export function bytesOf(segment: Segment, source: Uint8Array): Uint8Array {
  return segment.type === "insert"
    ? segment.bytes
    : source.subarray(segment.sourceOffset, segment.sourceOffset + segment.length);
}

/** Why a well-formed delta does not apply to `source`, if it does not. No target is allocated. */
export function misfit(source: Uint8Array, delta: Uint8Array): DeltaError | undefined {
  const reader = new DeltaReader(delta);
  const checksum = new Checksum();
  for (const segment of segmentsOf(delta, reader)) {
    if (segment.type === "copy" && segment.sourceOffset + segment.length > source.length) {
      const message = `Expected a source of at least ${summarizeDelta(delta).minSourceSize} bytes, found ${source.length}.`;
      return new DeltaError("SOURCE_TOO_SHORT", message, segment.deltaOffset);
    }
    checksum.update(bytesOf(segment, source));
  }
  if (checksum.digest() === reader.checksum) return undefined;
  return new DeltaError(
    "CHECKSUM_MISMATCH",
    `Expected checksum ${reader.checksum}, found ${checksum.digest()}.`,
    reader.deltaOffset,
  );
}

export function buildTarget(source: Uint8Array, delta: Uint8Array): Uint8Array {
  const { targetSize } = summarizeDelta(delta);
  if (targetSize > TARGET_LIMIT) {
    throw new DeltaError(
      "TOO_LARGE",
      `The target has ${targetSize} bytes, over the limit of 1 GiB for changes. Leave out the source to see its segments.`,
      0,
    );
  }
  const fault = misfit(source, delta);
  if (fault) throw fault;
  const target = new Uint8Array(targetSize);
  for (const segment of segmentsOf(delta)) target.set(bytesOf(segment, source), segment.targetOffset);
  return target;
}
