import { DeltaReader } from "@fossildelta/codec";
import { type Bytes, type BytesLike, likeSource, toBytes } from "../arguments";
import { checksumAt } from "../backend/checksum";
import { copyBytes } from "../copy-bytes";
import { type ApplyOptions, applyRules, checkChecksum, checkTargetSize, rejectSource } from "./rules";

const DEFAULT_LIMIT = 1073741824;

/** Reads the whole delta, so that no target is allocated for one that cannot fill it. */
function validate(delta: Uint8Array, sourceSize: number, limit: number): DeltaReader {
  const reader = new DeltaReader(delta);
  reader.next();
  checkTargetSize(reader, limit);
  let needed = sourceSize;
  let offset = 0;
  for (let token = reader.next(); token !== "end"; token = reader.next()) {
    if (token === "copy" && reader.sourceOffset + reader.length > needed) {
      needed = reader.sourceOffset + reader.length;
      offset = reader.deltaOffset;
    }
  }
  if (offset) rejectSource(needed, sourceSize, offset);
  return reader;
}

function assemble(source: Uint8Array, delta: Uint8Array): Uint8Array {
  const reader = new DeltaReader(delta);
  reader.next();
  const target = new Uint8Array(reader.targetSize);
  for (let token = reader.next(); token !== "end"; token = reader.next()) {
    if (token === "copy") copyBytes(source, reader.sourceOffset, reader.length, target, reader.targetOffset);
    else copyBytes(delta, reader.literalOffset, reader.length, target, reader.targetOffset);
  }
  return target;
}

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
  const rules = applyRules(options, DEFAULT_LIMIT);
  const reader = validate(deltaBytes, sourceBytes.length, rules.maxTargetSize);
  const target = assemble(sourceBytes, deltaBytes);
  if (rules.verifyChecksum) checkChecksum(reader, checksumAt(target, 0));
  return likeSource(target, source);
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
