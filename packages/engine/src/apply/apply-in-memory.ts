// Builds a target in memory. Segments are cheapest to move within work memory, at the price of copying the
// source in and the target out. That pays only if that memory is there already.
import { DeltaReader } from "@fossildelta/codec";
import { copyBytes } from "@fossildelta/runtime/copy-bytes";
import {
  acquireMemory,
  after,
  idleMemory,
  KEPT_BYTES,
  releaseMemory,
} from "@fossildelta/runtime/memory/work-memory";
import { checkTargetSize } from "@fossildelta/runtime/target-limit";
import { checksumOf, copierOf } from "../backend/copier";
import { type ApplyRules, checkChecksum, rejectSource } from "./rules";

function openDelta(delta: Uint8Array, rules: ApplyRules): DeltaReader {
  const reader = new DeltaReader(delta);
  reader.next();
  checkTargetSize(reader.targetSize, rules.maxTargetSize);
  return reader;
}

/** Reads the rest of a delta for its faults. Damage comes first, since it explains a stray copy too. */
function validate(reader: DeltaReader, sourceSize: number): void {
  let needed = sourceSize;
  let offset = 0;
  do {
    if (reader.sourceOffset + reader.length > needed) {
      needed = reader.sourceOffset + reader.length;
      offset = reader.deltaOffset;
    }
  } while (skipToCopy(reader));
  if (offset) rejectSource(needed, sourceSize, offset);
}

function skipToCopy(reader: DeltaReader): boolean {
  let token = reader.next();
  while (token === "insert") token = reader.next();
  return token === "copy";
}

function applyDirectly(source: Uint8Array, delta: Uint8Array, rules: ApplyRules): Uint8Array {
  const reader = openDelta(delta, rules);
  const target = new Uint8Array(reader.targetSize);
  for (let token = reader.next(); token !== "end"; token = reader.next()) {
    if (token === "copy") copyBytes(source, reader.sourceOffset, reader.length, target, reader.targetOffset);
    else copyBytes(delta, reader.literalOffset, reader.length, target, reader.targetOffset);
  }
  if (rules.verifyChecksum) checkChecksum(reader, checksumOf(target));
  return target;
}

/** The target of a delta. With `borrow` it may be a view that holds only until the engine's next job. */
export function applyInMemory(
  source: Uint8Array,
  delta: Uint8Array,
  rules: ApplyRules,
  borrow: boolean,
): Uint8Array {
  const reader = openDelta(delta, rules);
  const sourceSize = source.length;
  const size = sourceSize + delta.length + reader.targetSize + 512;
  const memory = idleMemory(size);
  if (!memory) {
    // Nothing is allocated for a delta that cannot fill it.
    validate(reader, sourceSize);
    // Untouched memory costs nothing, and serves the next job of this size.
    if (size <= KEPT_BYTES) releaseMemory(acquireMemory(size));
    return applyDirectly(source, delta, rules);
  }
  const { move, sum } = copierOf(memory);
  const literals = after(0, sourceSize);
  const target = after(literals, delta.length);
  memory.bytes.set(source);
  memory.bytes.set(delta, literals);
  for (let token = reader.next(); token !== "end"; token = reader.next()) {
    const isCopy = token === "copy";
    if (isCopy && reader.sourceOffset + reader.length > sourceSize) validate(reader, sourceSize);
    move(
      target + reader.targetOffset,
      isCopy ? reader.sourceOffset : literals + reader.literalOffset,
      reader.length,
    );
  }
  const end = target + reader.targetSize;
  if (rules.verifyChecksum) checkChecksum(reader, sum(target, end));
  const view = memory.bytes.subarray(target, end);
  // Unlike `slice`, this does not fill the new array with zeros first.
  return borrow ? view : new Uint8Array(view);
}
