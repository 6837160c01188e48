import { DeltaReader, DeltaWriter } from "@fossildelta/codec";
import type { OwnedBytes } from "@fossildelta/runtime/arguments";
import { type Data, toBytes } from "./arguments";

interface Placed {
  /** The number of bytes that the segment appends. */
  length: number;
  /** Where they go in the target. */
  targetOffset: number;
  /** Where the segment starts in the delta. */
  deltaOffset: number;
}

/** A segment that copies from the source. */
export interface Copy extends Placed {
  type: "copy";
  sourceOffset: number;
}

/** A segment that holds its bytes. They are a view of the delta. */
export interface Insert extends Placed {
  type: "insert";
  bytes: Uint8Array;
}

/** One step of a delta. */
export type Segment = Copy | Insert;

/** All that a delta says. */
export interface ParsedDelta {
  targetSize: number;
  checksum: number;
  segments: Segment[];
}

export function* segmentsOf(
  delta: Uint8Array,
  reader: DeltaReader = new DeltaReader(delta),
): Generator<Segment, void> {
  for (let token = reader.next(); token !== "end"; token = reader.next()) {
    const { length, targetOffset, deltaOffset, sourceOffset, literalOffset } = reader;
    if (token === "copy") yield { type: token, length, targetOffset, deltaOffset, sourceOffset };
    if (token === "insert") {
      yield {
        type: token,
        length,
        targetOffset,
        deltaOffset,
        bytes: delta.subarray(literalOffset, literalOffset + length),
      };
    }
  }
}

/**
 * Walks a delta's segments in constant memory.
 * @throws DeltaError at a fault, after the segments before it.
 * @example for (const segment of iterateSegments(delta)) console.log(segment.type, segment.length);
 */
export function iterateSegments(delta: Data): IterableIterator<Segment> {
  return segmentsOf(toBytes(delta, "delta"));
}

/**
 * Reads a whole delta. It needs no source.
 * @throws DeltaError if the delta is malformed.
 */
export function parseDelta(delta: Data): ParsedDelta {
  const bytes = toBytes(delta, "delta");
  const reader = new DeltaReader(bytes);
  const segments = [...segmentsOf(bytes, reader)];
  return { targetSize: reader.targetSize, checksum: reader.checksum, segments };
}

/**
 * Writes a delta. One without leading zeros, padding or copies of length 0 comes back byte for byte.
 * @throws DeltaError `SIZE_MISMATCH` unless the segments add up to `targetSize`.
 */
export function serializeDelta(parsed: {
  targetSize: number;
  checksum: number;
  segments: Iterable<Pick<Copy, "type" | "sourceOffset" | "length"> | Pick<Insert, "type" | "bytes">>;
}): OwnedBytes {
  const writer = new DeltaWriter(parsed?.targetSize);
  for (const segment of parsed.segments) {
    if (segment.type === "copy") writer.copy(segment.sourceOffset, segment.length);
    else if (segment.type === "insert") writer.insert(segment.bytes);
    else throw new TypeError(`A segment's type must be "copy" or "insert", got ${(segment as Segment).type}`);
  }
  return writer.finish(parsed.checksum);
}
