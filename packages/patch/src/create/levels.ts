import { checkOptions } from "@fossildelta/runtime/arguments";
import { LIGHT, MAX_TABLE_BYTES, type ModelSettings, RICH } from "../format/window";
import { TABLE_KEY } from "../kernel/align/place-index";
import { sizeBits } from "./size-bits";

/** `"max"` takes several times as long, both to create and to apply. */
export type PatchLevel = "default" | "max";

export function levelOf(options: { level?: PatchLevel }): PatchLevel {
  checkOptions(options);
  const { level = "default" } = options;
  if (level !== "default" && level !== "max")
    throw new RangeError(`level must be default or max, got ${String(level)}`);
  return level;
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));

/** How hard the aligner looks. */
export interface Effort {
  /** For each index, the bytes of a key and the power of two at which places are sampled. */
  indexes: { keyBytes: number; strideBits: number }[];
  /** How many places with the same key are tried on each side of the place where a match is expected. */
  depth: number;
  lanes: number;
  /** A stretch of this many bytes without an edit becomes an exact copy of its own. */
  longExactRun: number;
}

/** `size` is that of all the window's bytes. A long match is found at any stride, and larger files have longer ones. */
export function effortFor(level: PatchLevel, size: number): Effort {
  const isMax = level === "max";
  const strideBits = (isMax ? [2 ** 24] : [2 ** 17, 2 ** 19, 2 ** 24]).filter((step) => size >= step).length;
  return {
    indexes: [
      { keyBytes: 8, strideBits },
      { keyBytes: 24, strideBits: strideBits + 2 },
      { keyBytes: TABLE_KEY, strideBits: isMax ? 3 : 6 },
    ],
    depth: isMax ? 16 : 3,
    lanes: isMax ? 64 : 20,
    longExactRun: isMax ? 32768 : 4096,
  };
}

/** What the aligner has found in a window. */
export interface Work {
  sourceBytes: number;
  targetBytes: number;
  /** How many addresses the source covers, or 0 if the target is text. */
  extent: number;
  segments: number;
  inserts: number;
  /** The inserted bytes that the model must code. Those that are stored as they are do not count. */
  insertedBytes: number;
  editedBytes: number;
  changedBytes: number;
}

/** The most bits that each table gets. The light model's stay near the processor's cache. */
const TABLE_LIMITS = {
  default: { weightBits: 18, historyBits: 18, matchBits: 18, shiftBits: 16, mapBits: 17 },
  max: { weightBits: 21, historyBits: 22, matchBits: 21, shiftBits: 18, mapBits: 20 },
};
/** The rich model codes this many bytes in about a millisecond, so every level uses it for a window with less work. */
const LITTLE_WORK = 2000;
/** Coding a segment takes about as long as coding this many bytes. */
const SEGMENT_WORK = 6;
/** The rich model is primed with the bytes before each insert. A window gets about this many such bytes in all. */
const PRIMING_BYTES = { default: LITTLE_WORK, max: 8 * LITTLE_WORK };
/** The tables together grow by at most this much for each byte of a window. */
const TABLE_BYTES_PER_BYTE = 12288;

/** The most room that the tables of `settingsFor` can take, for a window of `size` bytes in all. */
export function tableRoom(level: PatchLevel, size: number): number {
  // A byte of priming takes up to 512 bytes of the tables, and even a tiny window may get the full number.
  const fixed = 512 * PRIMING_BYTES[level] + 16384;
  return Math.min(fixed + TABLE_BYTES_PER_BYTE * size, MAX_TABLE_BYTES);
}

/** Chooses the model by the time that the decoder will need, and sizes its tables by what they will hold. */
export function settingsFor(level: PatchLevel, work: Work): ModelSettings {
  const { sourceBytes, targetBytes, insertedBytes, editedBytes, changedBytes, inserts, extent } = work;
  const isText = extent === 0;
  const decisions = insertedBytes + changedBytes + SEGMENT_WORK * work.segments;
  const isRich = level === "max" || decisions < LITTLE_WORK;
  // Learning from the bytes before each insert pays where there is little else to learn from.
  const primingBytes = isRich ? PRIMING_BYTES[level] + (level === "max" && isText ? targetBytes / 64 : 0) : 0;
  const primingBits = clamp(sizeBits(primingBytes / (inserts + 1)) - 1, 0, 10);
  const coded = decisions + inserts * (2 ** primingBits - 1);
  const bitsFor = (table: keyof typeof TABLE_LIMITS.max, words: number): number =>
    clamp(sizeBits(words), 8, TABLE_LIMITS[level][table]);
  const mapBits = bitsFor("mapBits", Math.min(extent / 4, 64 * (editedBytes + insertedBytes)));
  const matchBits = bitsFor(
    "matchBits",
    Math.min(sourceBytes + targetBytes, (isRich ? 256 : 16) * insertedBytes),
  );
  return {
    model: isRich ? RICH : LIGHT,
    weightBits: bitsFor("weightBits", 1024 + 32 * coded + editedBytes / 2),
    historyBits: bitsFor("historyBits", (isRich ? 32 : 16) * coded),
    shiftBits: bitsFor("shiftBits", 8 * changedBytes + editedBytes / 8),
    matchBits,
    mapBits,
    cellBits: clamp(sizeBits(extent) - mapBits, 0, 15),
    matchStride: clamp(sizeBits(sourceBytes) - matchBits - 1, 0, 15),
    primingBits,
  };
}
