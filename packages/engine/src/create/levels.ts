import { checkOptions } from "../arguments";

/** How hard to look for a small delta. Every level's deltas are read by every Fossil decoder. */
export type Level = "fast" | "default" | "max" | "classic";

/** Options of the functions that make a delta. */
export interface CreateOptions {
  /** Default: `"default"`. */
  level?: Level;
  /** Requires UTF-8 inputs and cuts only between characters, so the delta is UTF-8 too. Default: `false`. */
  text?: boolean;
}

/** The matcher's settings for one level. */
export interface Effort {
  /** The index samples every 2^this bytes of a source of middling size. */
  strideBits: number;
  /** How far inside the last copy a lookup starts. Overlap finds a better copy to replace it. */
  overlap: number;
  /** The most bytes skipped between lookups in a stretch without matches. A multiple of 64 keeps them on every phase of the stride. */
  maxSkip: number;
}

export const EFFORTS: Record<"fast" | "default", Effort> = {
  fast: { strideBits: 4, overlap: 0, maxSkip: 256 },
  default: { strideBits: 3, overlap: 7, maxSkip: 64 },
};

const LEVELS: readonly Level[] = ["default", "fast", "max", "classic"];

export function levelOf(options: Pick<CreateOptions, "level">): Level {
  checkOptions(options);
  const { level = "default" } = options;
  if (!LEVELS.includes(level)) {
    throw new RangeError(`level must be one of ${LEVELS.join(", ")}, got ${String(level)}`);
  }
  return level;
}
