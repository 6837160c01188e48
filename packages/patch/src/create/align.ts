// Drives the aligner's kernel over a window.
import type { Job } from "@fossildelta/runtime/jobs/job";
import { startModule } from "@fossildelta/runtime/memory/start-module";
import { after, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { type Range, type Region, totalLength } from "../format/window";
import { BATCH_SAMPLES, binsFor, TABLE_KEY } from "../kernel/align/place-index";
import { BINARY, DATA, MAX_REGIONS, MAX_SEGMENTS, SEGMENT_BYTES } from "../kernel/layout";
import { ALIGNER_MODULE, startAlignerScript } from "../kernels.generated";
import type { Bounds } from "../model";
import type { Effort } from "./levels";

type Aligner = typeof import("../kernel/align");

/** The path is settled after so many bytes, which bounds the nodes and gives other work a turn. */
const SLICE_BYTES = 131072;
/** The room for the nodes of one slice. Each byte makes at most one node, and a node takes under 32 bytes. */
const NODE_ROOM = 4194304;

function hashBitsFor(samples: number): number {
  return Math.max(32 - Math.clz32(samples) - 1, 4);
}

function indexBytes(size: number, strideBits: number): number {
  const samples = (size >> strideBits) + 1;
  return after(0, (4 << hashBitsFor(samples)) + 4 * samples + 128);
}

/** The room in which an index is built. Each range of the source that is indexed apart has a batch of its own. */
function sortingBytes(size: number, strideBits: number): number {
  const samples = (size >> strideBits) + 1;
  const batches = samples / BATCH_SAMPLES + Math.min(MAX_REGIONS, samples) + 1;
  return after(0, 4 * (BATCH_SAMPLES + samples + batches * (3 + binsFor(hashBitsFor(samples)))));
}

/** The room that `align` needs for a window of `size` bytes. Each index is sorted where the later ones will lie. */
export function alignerBytes(size: number, { indexes }: Effort): number {
  let taken = NODE_ROOM;
  let most = 0;
  for (const { strideBits } of indexes) {
    taken += indexBytes(size, strideBits);
    most = Math.max(most, taken + sortingBytes(size, strideBits));
  }
  return most;
}

export function segmentBytes(length: number): number {
  return SEGMENT_BYTES * Math.min(length + 1, MAX_SEGMENTS + SLICE_BYTES);
}

/** Indexes the keys that lie within some ranges of the window. */
function* buildIndex(
  aligner: Aligner,
  index: number,
  size: number,
  { keyBytes, strideBits }: Effort["indexes"][number],
  ranges: Range[],
  room: number,
): Job {
  const hashBits = hashBitsFor((size >> strideBits) + 1);
  aligner.beginIndex(index, keyBytes, strideBits, hashBits, room);
  for (const { start, length } of ranges) {
    for (
      let from = start, last = start + length - keyBytes;
      from <= last;
      from += BATCH_SAMPLES << strideBits
    ) {
      aligner.addBatch(from, Math.min(((last - from) >> strideBits) + 1, BATCH_SAMPLES));
      yield;
    }
  }
  for (let bin = 0; bin < binsFor(hashBits); bin++) yield void aligner.sortBin(bin);
}

/** The regions of the source, each from its first address that is a multiple of four. */
function alignedSource(regions: Region[], sourceSize: number): Range[] {
  let end = 0;
  return regions.flatMap(({ length, address, content }) => {
    const start = end + (-address & 3);
    end += length;
    return start < sourceSize && content === BINARY
      ? [{ start, length: Math.min(end, sourceSize) - start }]
      : [];
  });
}

/**
 * Writes the segments of a window to `segments`, using the room at `scratch`, and yields the bytes that it has passed.
 * Returns their number. If that reaches the format's limit, they may stop short of the window's end.
 */
export function* align(
  memory: WorkMemory,
  bounds: Bounds,
  regions: Region[],
  effort: Effort,
  segments: number,
  scratch: number,
): Job<number> {
  memory.kernels.aligner ??= startModule(ALIGNER_MODULE, memory) ?? startAlignerScript(memory);
  const aligner = memory.kernels.aligner as Aligner;
  const { targetStart, targetEnd } = bounds;
  const size = targetEnd - DATA;
  const indexes = [];
  let next = scratch + NODE_ROOM;
  for (const index of effort.indexes) {
    const isForTables = index.keyBytes === TABLE_KEY;
    const ranges = isForTables
      ? alignedSource(regions, bounds.sourceEnd - DATA)
      : [{ start: 0, length: size }];
    const end = next + indexBytes(size, index.strideBits);
    yield* buildIndex(aligner, next, totalLength(ranges), index, ranges, end);
    indexes.push(next);
    next = end;
  }
  aligner.beginSearch(
    targetStart,
    targetEnd,
    targetStart - DATA,
    scratch,
    segments,
    16 * (30 - Math.clz32(size)),
    effort.longExactRun,
  );
  aligner.setEffort(indexes[0], indexes[1], indexes[2], effort.depth, effort.lanes, bounds.sourceEnd);
  let start = DATA;
  for (const { length, content, address } of regions) {
    aligner.setContent(content, (address - start) | 0);
    for (
      let from = Math.max(start, targetStart);
      from < start + length && aligner.segmentCount() < MAX_SEGMENTS;
      from += SLICE_BYTES
    ) {
      const to = Math.min(from + SLICE_BYTES, start + length);
      aligner.align(from, to);
      yield to - from;
    }
    start += length;
  }
  if (aligner.segmentCount() < MAX_SEGMENTS) aligner.closeSegment(targetEnd);
  return aligner.segmentCount();
}
