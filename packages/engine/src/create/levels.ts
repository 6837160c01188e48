import { checkOptions } from "@fossildelta/runtime/arguments";

/** How hard to look for a small delta. Every level's deltas are read by every Fossil decoder. */
export type Level = "fast" | "default" | "max" | "classic";

/** Options of the functions that make a delta. */
export interface CreateOptions {
  /** Default: `"default"`. */
  level?: Level;
  /** Requires UTF-8 inputs and cuts only between characters, so the delta is UTF-8 too. Default: `false`. */
  text?: boolean;
}

/** The matcher's settings for one level. Where there are two values, the second is for large sources. */
export interface Effort {
  /** The index takes one sample of the source in every 2^`strideBits` bytes. */
  strideBits: number;
  /** From this source size on it samples half as often, which keeps the table in the cache for longer. */
  sparseFrom: number;
  /** The least number of table entries for four samples. A smaller table loses samples, but is filled sooner. */
  entries: [number, number];
  /** The length of a short key in a small source. Longer keys give fewer and longer matches. */
  keyBytes: number;
  /** How far inside the last copy a lookup starts. Overlap finds a better copy to replace it. */
  overlap: [number, number];
  /** The most bytes skipped between lookups where nothing matches. A multiple of 32 lets them meet every sample. */
  maxSkip: number;
  /** A round skips one more byte for every 2^`skipBits` bytes that have passed without a match. */
  skipBits: number;
  /** How much doubt, about a point for each copy, makes the matcher try long keys. */
  patience: number;
  /** The doubt that a key adds if it fills its bucket. */
  crowdDoubt: number;
  /** A match of at least this length makes its diagonal the one that is tried first. */
  diagonalBytes: number;
  /**
   * A match shorter than about `luckyBytes` was found by chance, and adds `luck` to a count. The dense table is built
   * once that count exceeds the number of samples.
   */
  luckyBytes: number;
  luck: number;
}

/** The levels that search a hash index of the source. */
export type IndexedLevel = "fast" | "default";

export const EFFORTS: Record<IndexedLevel, Effort> = {
  fast: {
    strideBits: 4,
    sparseFrom: 262144,
    entries: [4, 3],
    keyBytes: 10,
    overlap: [0, 7],
    maxSkip: 256,
    skipBits: 7,
    patience: 24,
    crowdDoubt: 2,
    diagonalBytes: 32,
    luckyBytes: 44,
    luck: 8,
  },
  default: {
    strideBits: 3,
    sparseFrom: 1048576,
    entries: [6, 4],
    keyBytes: 8,
    overlap: [7, 9],
    maxSkip: 64,
    skipBits: 5,
    patience: 12,
    crowdDoubt: 1,
    diagonalBytes: 20,
    luckyBytes: 34,
    luck: 12,
  },
};

const LEVELS: readonly Level[] = ["default", "fast", "max", "classic"];

export function levelOf(options: Pick<CreateOptions, "level">, levels: readonly Level[] = LEVELS): Level {
  checkOptions(options);
  const { level = "default" } = options;
  if (!levels.includes(level)) {
    throw new RangeError(`level must be one of ${levels.join(", ")}, got ${String(level)}`);
  }
  return level;
}
