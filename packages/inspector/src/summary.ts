import { DeltaReader } from "@fossildelta/codec";
import { type Data, toBytes } from "./arguments";

/** A delta in figures. All but the two counts are bytes. */
export interface DeltaSummary {
  deltaSize: number;
  targetSize: number;
  copies: number;
  inserts: number;
  copiedBytes: number;
  insertedBytes: number;
  /** All of the delta that is not inserted bytes. */
  overheadBytes: number;
  /** The furthest end of a copy. */
  minSourceSize: number;
}

/**
 * Counts what a delta holds. It needs no source.
 * @throws DeltaError if the delta is malformed.
 */
export function summarizeDelta(delta: Data): DeltaSummary {
  const bytes = toBytes(delta, "delta");
  const reader = new DeltaReader(bytes);
  let [copies, inserts, insertedBytes, minSourceSize] = [0, 0, 0, 0];
  for (let token = reader.next(); token !== "end"; token = reader.next()) {
    if (token === "copy") {
      copies++;
      minSourceSize = Math.max(minSourceSize, reader.sourceOffset + reader.length);
    } else if (token === "insert") {
      inserts++;
      insertedBytes += reader.length;
    }
  }
  const { targetSize } = reader;
  const [deltaSize, copiedBytes] = [bytes.length, targetSize - insertedBytes];
  return {
    deltaSize,
    targetSize,
    copies,
    inserts,
    copiedBytes,
    insertedBytes,
    overheadBytes: deltaSize - insertedBytes,
    minSourceSize,
  };
}
