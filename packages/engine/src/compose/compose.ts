import { DeltaError, DeltaReader, DeltaWriter } from "@fossildelta/codec";
import { type Input, passOn } from "@fossildelta/runtime/jobs/input";
import { isOutput, type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import { lastAtOrBelow } from "@fossildelta/runtime/sorted";
import { LITERALS, rejectGrowth, SegmentTable } from "./segment-table";

/** A few short deltas can each double what the last wrote, so a chain may grow by only this much. */
const GROWTH_BYTES = 268435456;
/** Each segment counts as this many bytes against that limit. */
const SEGMENT_BYTES = 64;

/** Fills `table` from a delta that lies at `base` among the literals, and whose source has `sourceSize` bytes. */
function* readTable(delta: Input, base: number, sourceSize: number, table: SegmentTable): Job<DeltaReader> {
  const reader = new DeltaReader();
  let chunkBase = base;
  let needed = 0;
  let offset = 0;
  for (const step of passOn(delta)) {
    yield isOutput(step) ? undefined : step;
    if (!isOutput(step)) continue;
    reader.push(step);
    for (let token = reader.next(); token !== "more"; token = reader.next()) {
      table.append(token === "copy" ? reader.sourceOffset : chunkBase + reader.literalOffset, reader.length);
      if (token === "copy" && reader.sourceOffset + reader.length > needed) {
        needed = reader.sourceOffset + reader.length;
        offset = reader.deltaOffset;
      }
    }
    chunkBase += step.length;
  }
  reader.end();
  reader.next();
  if (needed <= sourceSize) return reader;
  const message = `Expected at least ${needed} bytes from the step before, found ${sourceSize}. Are the deltas in order?`;
  throw new DeltaError("SOURCE_TOO_SHORT", message, offset);
}

/** Joins halves, so that a long chain does not pass over its growing table once for each step. */
function* joinTables(tables: SegmentTable[]): Job<SegmentTable> {
  if (tables.length === 1) return tables[0];
  const front = yield* joinTables(tables.splice(0, tables.length >> 1));
  const back = yield* joinTables(tables.splice(0));
  yield 0;
  return front.followedBy(back);
}

/** Writes the literals from `first` up to `end` as one insert. */
function* writeInsert(
  writer: DeltaWriter,
  table: SegmentTable,
  first: number,
  end: number,
  chain: Chain,
): Job {
  const size = table.starts[end] - table.starts[first];
  const isLong = size > chain.piece.length;
  if (isLong) yield writer.takeUpToInsert(size);
  for (let segment = first; segment < end; segment++) {
    const step = lastAtOrBelow(chain.bases, chain.deltas.length, table.origins[segment]);
    const offset = table.origins[segment] - chain.bases[step];
    const length = table.lengthOf(segment);
    if (isLong) yield* passOn(chain.deltas[step], offset, offset + length);
    else
      yield chain.deltas[step].read(offset, length, chain.piece, table.starts[segment] - table.starts[first]);
  }
  if (!isLong) writer.insert(chain.piece, 0, size);
}

interface Chain {
  deltas: readonly Input[];
  /** Where each delta starts among the literals. */
  bases: number[];
  /** Room to gather an insert. */
  piece: Uint8Array;
}

function* writeTable(table: SegmentTable, checksum: number, chain: Chain): Job<Uint8Array<ArrayBuffer>> {
  const writer = new DeltaWriter(table.starts[table.count]);
  let unsent = 0;
  for (let first = 0, end = 1; first < table.count; first = end++) {
    if (table.origins[first] < LITERALS) writer.copy(table.origins[first], table.lengthOf(first));
    else {
      while (end < table.count && table.origins[end] >= LITERALS) end++;
      yield* writeInsert(writer, table, first, end, chain);
      unsent += table.starts[end] - table.starts[first];
    }
    unsent += 8;
    if (unsent > PIECE_BYTES) {
      yield writer.take();
      unsent = 0;
    }
  }
  return writer.finish(checksum);
}

/**
 * Makes one delta of a chain. Yields its first bytes and returns the rest. Literals stay in their deltas until
 * they are written. With `bounded` the result must be fit to hold in memory.
 */
export function* compose(deltas: readonly Input[], bounded: boolean): Job<Uint8Array<ArrayBuffer>> {
  const bases = [LITERALS];
  for (const { size } of deltas) bases.push(bases[bases.length - 1] + size);
  const chainSize = bases[deltas.length] - LITERALS;
  const tables = deltas.map(() => new SegmentTable(chainSize + GROWTH_BYTES / SEGMENT_BYTES));
  let last = { targetSize: Infinity, checksum: 0 };
  for (const [step, delta] of deltas.entries()) {
    try {
      last = yield* readTable(delta, bases[step], last.targetSize, tables[step]);
    } catch (error) {
      throw error instanceof DeltaError
        ? new DeltaError(error.code, `Step ${step + 1}: ${error.message}`, error.offset)
        : error;
    }
  }
  const table = yield* joinTables(tables);
  let inserted = 0;
  for (let segment = 0; segment < table.count; segment++)
    if (table.origins[segment] >= LITERALS) inserted += table.lengthOf(segment);
  if (bounded && inserted > chainSize + GROWTH_BYTES) rejectGrowth();
  return yield* writeTable(table, last.checksum, {
    deltas,
    bases,
    piece: new Uint8Array(Math.min(inserted, PIECE_BYTES)),
  });
}
