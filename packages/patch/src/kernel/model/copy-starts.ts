// Where a copy reads from. That is most often a short step from a reference point: where one of the recent copies would
// read now, or where its reading ended. The repeat offsets of LZMA and zstd use the same idea.
// docs/patch-model.md, "The start of a copy".
import { absolute, bitLength, flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { loadWord, moveBytes, storeWord } from "@fossildelta/runtime/primitives/memory";
import { aimAtBoundary, COPY_START, learnBoundary } from "../coder/boundaries";
import { codeFlag, codeLowBits, codeNumber, setFlagContexts } from "../coder/numbers";
import * as names from "../contexts";
import { hash } from "../hash";
import { DATA, RECENT_COPIES } from "../layout";
import * as window from "./window";

/** Each recent copy has its distance, and the place at which its reading ended. They give two reference points. */
const RECENT_COUNT: i32 = 16;
/** Stands for no reference point, and for the step that such a start counts as. */
const FAR: i32 = 2 * RECENT_COUNT;
const FAR_STEP: i32 = 1 << 20;
/** A copy that starts this near to a reference point takes the place of that point's copy. */
const SAME_DIAGONAL: i32 = 64;

export let lastStep: i32 = 0;
/** Six bits for each of the last reference points. */
export let references: i32 = 0;

export function resetCopyStarts(): void {
  lastStep = 0;
  references = 0;
  for (let at = RECENT_COPIES; at < RECENT_COPIES + 8 * RECENT_COUNT; at += 8) {
    storeWord(at, window.targetStart - DATA);
    storeWord(at + 4, DATA);
  }
}

function placeOf(reference: i32, reached: i32): i32 {
  const value = loadWord(RECENT_COPIES + 4 * reference);
  return (reference & 1) === 0 ? reached - value : value;
}

/** The encoder's choice of the reference point from which a start is cheapest, by a rough price in quarters of a bit. */
function chooseReference(from: i32, reached: i32): i32 {
  let best = FAR;
  let least = 4 * bitLength(reached - DATA) - 8;
  for (let reference: i32 = 0; reference < FAR; reference++) {
    const step = absolute(from - placeOf(reference, reached));
    const price = 5 * bitLength(reference >> 1) + (step === 0 ? 0 : 10 + 4 * bitLength(step));
    if (price < least) {
      least = price;
      best = reference;
    }
  }
  return best;
}

/** Codes a start in full: its page of 256 bytes, and its offset in that. */
function codeFarStart(from: i32, reached: i32): i32 {
  const offset = from - DATA;
  let page: i32 = 0;
  setFlagContexts(0, 0, 0);
  for (let shift = bitLength((reached - DATA) >> 8) + 7; shift >= 8; shift--)
    page = 2 * page + codeFlag((offset >> shift) & 1, names.FAR_PAGE, page + (shift << 20));
  aimAtBoundary(DATA + (page << 8), 1, COPY_START);
  const start = codeLowBits(offset, names.FAR_OFFSET, page, 8, page << 8);
  learnBoundary(start & 255);
  return DATA + start;
}

function codeStep(step: i32, place: i32): i32 {
  if (codeFlag(flag(step !== 0), names.STEP_FORM, 0) === 0) return 0;
  const sign = 1 - 2 * codeFlag(flag(step < 0), names.STEP_FORM, 1);
  aimAtBoundary(place + sign, sign, COPY_START);
  return sign * (1 + codeNumber(absolute(step) - 1, sign < 0 ? names.BACKWARD_STEP : names.FORWARD_STEP));
}

/**
 * Codes where the copy at `reached` reads from, and makes it the most recent copy. The last three arguments describe the
 * segments before it, as `segments.ts` keeps them.
 */
export function codeStart(given: i32, reached: i32, kinds: i32, lastLength: i32, surroundings: i32): i32 {
  const chosen = window.isEncoding() ? chooseReference(given, reached) : 0;
  const lastKind = kinds & 7;
  setFlagContexts(kinds & 63, hash(references & 0xfff, lastKind), hash(surroundings, lastKind));
  let reference = FAR;
  let from = given;
  let step = FAR_STEP;
  if (codeFlag(flag(chosen === FAR), names.IS_FAR, 0) !== 0) from = codeFarStart(given, reached);
  else {
    reference = smaller(2 * codeNumber(chosen >> 1, names.RECENT_RANK), FAR - 2);
    setFlagContexts(
      hash(smaller(reference, 4), lastKind),
      hash(reference, bitLength(lastLength) + 32 * lastKind),
      hash(surroundings, reference + 64 * lastKind),
    );
    reference += codeFlag(chosen & 1, names.IS_FROM_END, 0);
    const place = placeOf(reference, reached);
    setFlagContexts(
      hash(smaller(reference, 4), lastKind),
      hash(reference, lastKind === 0 ? lastLength : lastStep),
      hash(surroundings, reference + 64 * lastKind),
    );
    step = codeStep(given - place, place);
    from = place + step;
  }
  lastStep = step;
  references = (references << 6) | reference;
  const dropped = absolute(step) < SAME_DIAGONAL ? reference >> 1 : RECENT_COUNT - 1;
  moveBytes(RECENT_COPIES + 8, RECENT_COPIES, 8 * dropped);
  storeWord(RECENT_COPIES, reached - from);
  return from;
}

/** Notes where the reading of the most recent copy has ended. */
export function endCopy(readEnd: i32): void {
  storeWord(RECENT_COPIES + 4, readEnd);
}
