// Applies any delta with `DeltaReader`, straight from the source to the target. Every fault is reported here.
import type { DeltaReader } from "@fossildelta/codec";
import { copyBytes } from "@fossildelta/runtime/copy-bytes";
import { acquireMemory, releaseMemory } from "@fossildelta/runtime/memory/work-memory";
import { builderOf } from "../backend/builder";
import { type ApplyRules, checkChecksum, openDelta, rejectSource } from "./rules";

/** Small enough to stay in the first-level cache between being written and being read. */
export const BLOCK_BYTES = 8192;

/**
 * Reads a whole delta only to find its faults. A copy past the source's end is reported last, because damage further on
 * would explain it better.
 */
function validate(reader: DeltaReader, sourceSize: number): void {
  let needed = sourceSize;
  let offset = 0;
  for (let token = reader.next(); token !== "end"; token = reader.next()) {
    if (token === "copy" && reader.sourceOffset + reader.length > needed) {
      needed = reader.sourceOffset + reader.length;
      offset = reader.deltaOffset;
    }
  }
  if (offset) rejectSource(needed, sourceSize, offset);
}

/** The checksum, modulo 2^32, of bytes outside work memory. */
function checksumOf(bytes: Uint8Array): number {
  const memory = acquireMemory(2 * BLOCK_BYTES);
  let total = 0;
  for (let offset = 0; offset < bytes.length; offset += BLOCK_BYTES) {
    const block = bytes.subarray(offset, offset + BLOCK_BYTES);
    memory.bytes.set(block);
    total = (total + builderOf(memory).sumWords(0, block.length)) | 0;
  }
  releaseMemory(memory);
  return total;
}

export function applyDirectly(
  source: Uint8Array,
  delta: Uint8Array,
  rules: ApplyRules,
  into?: Uint8Array,
): Uint8Array {
  // Nothing is allocated for a delta that cannot fill it.
  validate(openDelta(delta, rules), source.length);
  const reader = openDelta(delta, rules);
  const target = into ?? new Uint8Array(reader.targetSize);
  for (let token = reader.next(); token !== "end"; token = reader.next()) {
    if (token === "copy") copyBytes(source, reader.sourceOffset, reader.length, target, reader.targetOffset);
    else copyBytes(delta, reader.literalOffset, reader.length, target, reader.targetOffset);
  }
  if (rules.verifyChecksum) checkChecksum(reader, checksumOf(target));
  return target;
}
