// The settings of the window under way, and where its tables lie.
import { load8, load32 } from "@fossildelta/runtime/primitives/memory";

export interface TableSettings {
  weightBits: number;
  historyBits: number;
  matchBits: number;
  shiftBits: number;
  mapBits: number;
  cellBits: number;
  matchStride: number;
  /** The model learns from 2^this - 1 bytes before each insert. */
  leadBits: number;
}

/** Picks the anchor for a copy from `from` that starts at `place`. Only an encoder has one. */
export type ChooseAnchor = (from: i32, place: i32, placeOf: (anchor: i32) => i32) => i32;

/** Where the earlier target starts, where the target to make starts, and where it ends. */
export let sourceEnd: i32 = 0;
export let targetStart: i32 = 0;
export let targetEnd: i32 = 0;
export let regionCount: i32 = 0;
export let segments: i32 = 0;
/** In an encoder, the distance in memory from the target being made to the true target. It is 0 in a decoder. */
export let truth: i32 = 0;
export let chooseAnchor: ChooseAnchor | undefined;

/** 1 for the rich model, 0 for the light one. */
export let rich: i32 = 0;
/** The bytes before each insert that the model learns from. */
export let lead: i32 = 0;
/** Every 2^this place of the source is indexed for matches. */
export let matchStride: i32 = 0;
/** A cell of the map of moves stands for 2^this addresses. */
export let cellBits: i32 = 0;

/** Each table has 2^this words. */
export let weightBits: i32 = 0;
export let historyBits: i32 = 0;
export let matchBits: i32 = 0;
export let shiftBits: i32 = 0;
export let mapBits: i32 = 0;
export let weights: i32 = 0;
export let histories: i32 = 0;
export let shifts: i32 = 0;
export let matches: i32 = 0;
export let moves: i32 = 0;

export function setBounds(
  source: i32,
  start: i32,
  end: i32,
  regions: i32,
  segmentTable: i32,
  truthOffset: i32,
  choose?: ChooseAnchor,
): void {
  sourceEnd = source;
  targetStart = start;
  targetEnd = end;
  regionCount = regions;
  segments = segmentTable;
  truth = truthOffset;
  chooseAnchor = choose;
}

/** The tables lie end to end from `address` on. */
export function setModel(address: i32, isRich: boolean, settings: TableSettings): void {
  ({ weightBits, historyBits, matchBits, shiftBits, mapBits, cellBits, matchStride } = settings);
  rich = +isRich;
  lead = (1 << settings.leadBits) - 1;
  weights = address;
  histories = weights + (4 << weightBits);
  matches = histories + (4 << historyBits);
  shifts = matches + (4 << matchBits);
  moves = shifts + (4 << shiftBits);
}

/** The true byte at a place of the target. A decoder ignores it. */
export function trueByte(at: i32): i32 {
  return load8(at + truth);
}

export function trueWord(at: i32): i32 {
  return load32(at + truth);
}
