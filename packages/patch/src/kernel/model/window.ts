// The window under way. These values are set once for each window, and the rest of the model only reads them.
// docs/patch-model.md, "Notation".
import { smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { load8, load32, moveBytes } from "@fossildelta/runtime/primitives/memory";

/** Where the earlier target starts, where the target to make starts, and where it ends. */
export let sourceEnd: i32 = 0;
export let targetStart: i32 = 0;
export let targetEnd: i32 = 0;
/** The address of the table of segments. */
export let segments: i32 = 0;
/** 1 for the rich model, 0 for the light one. */
export let rich: i32 = 0;
/** In an encoder, the distance in memory from the target being made to the true target. It is 0 in a decoder. */
let trueOffset: i32 = 0;

export function setBounds(
  source: i32,
  start: i32,
  end: i32,
  segmentTable: i32,
  offset: i32,
  isRich: i32,
): void {
  sourceEnd = source;
  targetStart = start;
  targetEnd = end;
  segments = segmentTable;
  trueOffset = offset;
  rich = isRich;
}

export function isEncoding(): boolean {
  return trueOffset !== 0;
}

/** Where the true target has the byte for a place. */
export function truePlace(at: i32): i32 {
  return at + trueOffset;
}

/** The true byte at a place of the target. A decoder ignores it. */
export function trueByte(at: i32): i32 {
  return load8(at + trueOffset);
}

export function trueWord(at: i32): i32 {
  return load32(at + trueOffset);
}

/** Copies as if byte by byte, so a distance shorter than the length repeats. */
export function repeatBytes(to: i32, distance: i32, length: i32): void {
  for (let done: i32 = 0, step = distance; done < length; step += step) {
    moveBytes(to + done, to - distance, smaller(step, length - done));
    done += step;
  }
}
