// Builds a target in work memory, where segments are cheapest to move. The price is copying the source in and
// the target out, which pays only if that memory is there already.
import type { DeltaReader } from "@fossildelta/codec";
import {
  acquireMemory,
  after,
  idleMemory,
  KEPT_BYTES,
  releaseMemory,
  type WorkMemory,
} from "@fossildelta/runtime/memory/work-memory";
import { builderOf } from "../backend/builder";
import { DIGIT_VALUES, FIRST_FREE } from "../backend/digit-tables";
import { applyDirectly, BLOCK_BYTES } from "./apply-directly";
import { skipSegments } from "./hand-over";
import { partFor } from "./into";
import { type ApplyRules, checkChecksum, openDelta } from "./rules";

/** Below this length, copying bytes through the block is quicker than making a view to copy them directly. */
const DIRECT_BYTES = 2048;

/** The bytes that `buildTarget` needs from `free` on. */
export function scratchBytes(delta: Uint8Array, targetSize: number, into: Uint8Array | undefined): number {
  return delta.length + (into ? BLOCK_BYTES : targetSize) + 512;
}

/**
 * The target of a delta whose header `reader` has read, from a source at the address `source`. Without `into`, it
 * is a view of work memory. Gives nothing if the delta has a segment that the builder does not take.
 */
export function buildTarget(
  memory: WorkMemory,
  source: number,
  sourceSize: number,
  free: number,
  delta: Uint8Array,
  reader: DeltaReader,
  rules: ApplyRules,
  into: Uint8Array | undefined,
): Uint8Array | undefined {
  const { bytes } = memory;
  const builder = builderOf(memory);
  const size = reader.targetSize;
  const first = free + skipSegments(reader, 0, 0);
  const start = after(free, delta.length);
  // For `into`, the target passes through one block, which stays in the cache.
  const end = start + (into ? BLOCK_BYTES : size);
  bytes.set(DIGIT_VALUES);
  bytes.set(delta, free);
  builder.selectSegments(first, free + delta.length, size, source, 0, sourceSize);
  let total = 0;
  let done = 0;
  let block: Uint8Array | undefined;
  for (let reached = Infinity; reached > end; ) {
    reached = builder.build(start, end);
    const length = Math.min(reached, end) - start;
    if (block?.length !== length) block = bytes.subarray(start, start + length);
    if (rules.verifyChecksum) total = (total + builder.sumWords(start, start + length)) | 0;
    into?.set(block, done);
    done += length;
    // The rest of a long segment goes straight to `into`.
    const rest = (reached - end) & -32;
    if (rest < DIRECT_BYTES) continue;
    const from = builder.takeRest(rest);
    if (rules.verifyChecksum) total = (total + builder.sumWords(from, from + rest)) | 0;
    into?.set(bytes.subarray(from, from + rest), done);
    done += rest;
  }
  skipSegments(reader, builder.nextSegment() - first, done);
  if (reader.next() !== "end") return undefined;
  if (rules.verifyChecksum) checkChecksum(reader, total);
  return into ?? block;
}

/** The target of a delta. With `borrow` it may be a view that holds only until the engine's next job. */
export function applyInMemory(
  source: Uint8Array,
  delta: Uint8Array,
  rules: ApplyRules,
  room: Uint8Array | undefined,
  borrow: boolean,
): Uint8Array {
  const reader = openDelta(delta, rules);
  const into = room && partFor(reader.targetSize, room);
  const size = FIRST_FREE + source.length + scratchBytes(delta, reader.targetSize, into);
  const memory = idleMemory(size);
  memory?.bytes.set(source, FIRST_FREE);
  const built =
    memory &&
    buildTarget(
      memory,
      FIRST_FREE,
      source.length,
      after(FIRST_FREE, source.length),
      delta,
      reader,
      rules,
      into,
    );
  // Unlike `slice`, this does not fill the new array with zeros first.
  if (built) return into || borrow ? built : new Uint8Array(built);
  const target = applyDirectly(source, delta, rules, into);
  // This leaves an idle memory for the next job of this size. It costs nothing until its pages are touched.
  if (size <= KEPT_BYTES) releaseMemory(acquireMemory(size));
  return target;
}
