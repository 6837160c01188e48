// A window's segments come before its content, so that fields can be predicted from where everything went.
// Each copy is made at once, without its edits. That draft gives the boundary model something to read.
// docs/patch-model.md, "Segments".
import { absolute, bitLength, flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load32, loadWord, store32, storeWord } from "@fossildelta/runtime/primitives/memory";
import { aimAtBoundary, COPY_END } from "../coder/boundaries";
import { codeFlag, codeNumber, setFlagContexts } from "../coder/numbers";
import { bytesCoded } from "../coder/range-coder";
import * as names from "../contexts";
import { hash } from "../hash";
import { DATA, SEGMENT_BYTES, SEGMENT_COPY, SEGMENT_END } from "../layout";
import * as starts from "./copy-starts";
import * as window from "./window";

/** A step of this many bytes or more from a reference point counts as long. */
const LONG_STEP: i32 = 256;

let count: i32 = 0;
let reached: i32 = 0;
/** Three bits for each of the last segments: 0 for an insert, and else whether it is edited and how far it stepped. */
let kinds: i32 = 0;
let lastLength: i32 = 0;
let lastCopyLength: i32 = 0;
/** A hash of the bytes around the end of the last copy. */
let surroundings: i32 = 0;

export function resetSegments(): void {
  count = 0;
  reached = window.targetStart;
  kinds = 0;
  lastLength = 0;
  lastCopyLength = 0;
  surroundings = 0;
  starts.resetCopyStarts();
}

/** The contexts of a segment read up to eight bytes past the draft. */
function clearAhead(place: i32): void {
  store32(place, 0);
  store32(place + 4, 0);
}

/** Codes one segment, and returns whether it lies within the window. */
function codeSegment(segment: i32): boolean {
  const given = loadWord(segment + SEGMENT_COPY);
  let length = loadWord(segment + SEGMENT_END) - reached;
  let copy: i32 = 0;
  let kind: i32 = 0;
  setFlagContexts(kinds & 511, hash(kinds & 7, bitLength(lastLength)), hash(surroundings, kinds & 7));
  if (codeFlag(flag(given !== 0), names.IS_COPY, 0) === 0) {
    setFlagContexts(kinds & 63, hash(lastLength, kinds & 7), surroundings);
    length = 1 + codeNumber(length - 1, names.INSERT_LENGTH);
    if (length > window.targetEnd - reached) return false;
    clear(reached, length);
    clearAhead(reached + length);
  } else {
    const from = starts.codeStart(reached - (given >> 1), reached, kinds, lastLength, surroundings);
    if (from < DATA || from >= reached) return false;
    const stepSize = starts.lastStep === 0 ? 0 : absolute(starts.lastStep) < LONG_STEP ? 1 : 2;
    setFlagContexts((kinds & 511) + 512 * stepSize, starts.references & 0xfff, load32(from));
    const isEdited = codeFlag(given & 1, names.IS_EDITED, 0);
    kind = 1 + isEdited + 2 * stepSize;
    setFlagContexts(
      hash(kinds & 63, kind + 8 * smaller(starts.references & 63, 4)),
      hash(lastCopyLength, starts.lastStep),
      hash(load32(from), load32(from + 4)),
    );
    aimAtBoundary(from + 1, 1, COPY_END);
    length = 1 + codeNumber(length - 1, isEdited !== 0 ? names.EDITED_COPY_LENGTH : names.EXACT_COPY_LENGTH);
    if (length > window.targetEnd - reached) return false;
    copy = 2 * (reached - from) + isEdited;
    clearAhead(reached + length);
    window.repeatBytes(reached, reached - from, length);
    starts.endCopy(from + length);
    surroundings = hash(load32(from + length - 4), load32(from + length) & 0xffff);
    lastCopyLength = length;
  }
  kinds = (kinds << 3) | kind;
  lastLength = length;
  reached += length;
  storeWord(segment + SEGMENT_END, reached);
  storeWord(segment + SEGMENT_COPY, copy);
  return true;
}

/**
 * Codes segments until there are `total`, or the block has `codedLimit` bytes. Returns how many there are, or -1 if
 * one does not fit the window.
 */
export function codeSegments(total: i32, codedLimit: i32): i32 {
  for (; count < total && bytesCoded() < codedLimit; count++)
    if (!codeSegment(window.segments + count * SEGMENT_BYTES)) return -1;
  return count;
}

export function segmentsEnd(): i32 {
  return reached;
}
