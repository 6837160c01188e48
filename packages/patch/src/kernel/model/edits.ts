// Codes an edited copy as runs, fields and single bytes. For each it codes whether it changes, and into what. As in the
// run mode of JPEG-LS, one decision covers a whole run of bytes that are unlikely to change.
// docs/patch-model.md, "Edited copies".
import { bitLength, flag, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { runForward } from "@fossildelta/runtime/primitives/compare";
import { NO_FEATURE } from "@fossildelta/runtime/primitives/feature-layout";
import { load8, load32, store8 } from "@fossildelta/runtime/primitives/memory";
import { aimAtBoundary, RUN_END } from "../coder/boundaries";
import { addHistory, addPrediction, codeByte } from "../coder/bytes";
import {
  addContext,
  decideByFour,
  decideByOdds,
  decideWithFour,
  featureFor,
  weighFeature,
} from "../coder/mixer";
import { codeBelow, setFlagContexts } from "../coder/numbers";
import * as names from "../contexts";
import { hash } from "../hash";
import { WASM } from "../layout";
import { runLength, scoresAt, updateScores } from "./change-scores";
import * as fields from "./edited-fields";
import * as piece from "./piece";
import * as predictors from "./predictors";
import * as window from "./window";

/** Changes come in clusters, so a run may be longer than this only if as many bytes have passed since the last change. */
const SHORT_RUN: i32 = 32;
/** The records of a table are taken to have at most this many bytes. */
const LONGEST_STRIDE: i32 = 64;
/** In `changes`, the last two bytes, and the bytes at the same place in the last four words of 8 bytes. */
const WORD_RHYTHM: i32 = 0x80808083 | 0;

/** One bit for each of the last bytes, set if it changed. */
let changes: i32 = 0;
/** The bytes since the last change of any sort. */
let sinceChange: i32 = 0;
/** The bytes since the start of the last group of changed bytes, and the two gaps between the groups before it. */
let gap: i32 = 0;
let lastGap: i32 = 0;
let earlierGap: i32 = 0;
/** 1 until a byte of the piece has changed outside a field. */
let isUntouched: i32 = 0;
/** One bit for each of the last runs, set if a change interrupted it. */
let interruptions: i32 = 0;

export function resetEdits(): void {
  interruptions = 0;
  lastGap = 0;
  earlierGap = 0;
}

export function beginEdits(): void {
  changes = 0;
  sinceChange = 0;
  gap = 1;
  isUntouched = 1;
}

/** The encoder's count of the next bytes, up to `limit`, that do not change. */
function unchangedLength(limit: i32): i32 {
  const place = window.truePlace(piece.place);
  const made = smaller(limit, piece.distance);
  const length = runForward(place, piece.place - piece.distance, made);
  // A copy that overlaps itself goes on with bytes that only the true target has yet.
  return length < made ? length : made + runForward(place + made, place, limit - made);
}

/** Passes over a run, or over its bytes up to the first that changes. Returns whether there is one. */
function codeRun(): boolean {
  const place = piece.place;
  let limit = smaller(piece.end - place, larger(sinceChange, SHORT_RUN));
  if (gap <= lastGap) limit = smaller(limit, lastGap - gap);
  if (fields.lowerPlace >= place) limit = smaller(limit, fields.lowerPlace - place);
  let length = runLength(place - piece.distance, limit, piece.content, piece.oldAddressAt(place));
  if (length === 0) return false;
  const unchanged = window.isEncoding() ? unchangedLength(length) : 0;
  const isInterrupted = decideByFour(
    flag(unchanged < length),
    featureFor(names.RUN_LENGTH, bitLength(length * length) | (piece.content << 8)),
    featureFor(
      names.RUN_RECENT_INTERRUPTIONS,
      bitLength(sinceChange + 16) | ((interruptions & 7) << 8) | (isUntouched << 12),
    ),
    featureFor(
      names.RUN_REST_OF_PIECE,
      bitLength(piece.end - place - length) | (isUntouched << 5) | (bitLength(gap) << 6),
    ),
    NO_FEATURE,
  );
  interruptions = (interruptions << 1) | isInterrupted;
  if (isInterrupted !== 0) {
    setFlagContexts(bitLength(sinceChange), piece.content, flag(place + length === piece.end));
    aimAtBoundary(place - piece.distance, 1, RUN_END);
    length = codeBelow(unchanged, names.INTERRUPTION_PLACE, length);
  }
  piece.keep(length);
  sinceChange += length;
  gap += length;
  changes = length < 32 ? changes << length : 0;
  return isInterrupted !== 0;
}

/** Lists what only the rich model asks on whether the byte at `place` changes. */
function addRichChangeContexts(old: i32, before: i32, phase: i32): void {
  const lastTwo = changes & 3;
  addContext(names.CHANGE_VOTES, predictors.addChangeFeatures(old & 255, changes & 1) | (lastTwo << 20));
  addContext(names.CHANGE_OLD_ORDER_2 + lastTwo, ((before >>> 16) << 16) | (old & 255));
  addContext(
    names.CHANGE_WORD_SHAPE,
    (changes & WORD_RHYTHM) | (phase << 2) | (flag(old >>> 24 === 0) << 5) | (flag(old >> 24 === -1) << 6),
  );
  addContext(names.CHANGE_OLD_UPPER_BITS + lastTwo, old >>> 12);
  addContext(names.CHANGE_GAPS + lastTwo, hash(smaller(gap, 300), lastGap));
  addContext(names.CHANGE_OLD_PAIR + lastTwo, old & 0xffff);
  addContext(
    names.CHANGE_REST_OF_PIECE,
    bitLength(piece.end - piece.place) | (isUntouched << 5) | (bitLength(sinceChange) << 6),
  );
}

/** Codes whether the byte at `place` changes. `old` is the word that the copy has there. */
function codeChange(old: i32): i32 {
  const place = piece.place;
  const from = place - piece.distance;
  const before = load32(from - 4);
  const lastTwo = changes & 3;
  const phase = piece.oldAddressAt(place) & 7;
  const isChanged = flag(window.trueByte(place) !== (old & 255));
  const byScores = featureFor(names.CHANGE_SCORES, scoresAt(from, phase) | (lastTwo << 12));
  const byRhythm = featureFor(
    names.CHANGE_RHYTHM,
    (changes & 0xfff) |
      (flag(gap === lastGap) << 12) |
      (flag(gap === earlierGap) << 13) |
      ((phase & 3) << 14) |
      (smaller(bitLength(gap) >> 1, 4) << 16),
  );
  const byNeighbours = featureFor(
    names.CHANGE_OLD_NEIGHBOURS + lastTwo,
    (old & 0xffff00) | ((before >>> 24) << 24),
  );
  const byLastBytes = featureFor(
    names.CHANGE_LAST_BYTES + lastTwo,
    (load8(place - 1) << 16) | ((before >>> 24) << 8) | (old & 255),
  );
  if (window.rich !== 0) {
    addRichChangeContexts(old, before, phase);
    return decideWithFour(isChanged, byScores, byRhythm, byNeighbours, byLastBytes);
  }
  const odds =
    weighFeature(0, byScores) +
    weighFeature(1, byRhythm) +
    weighFeature(2, byNeighbours) +
    weighFeature(3, byLastBytes) +
    predictors.weighChangeFeatures(4, old & 255, changes & 1);
  return decideByOdds(isChanged, odds, 4 + predictors.LIGHT_PREDICTORS);
}

/** Codes what the byte at `place` changes into. */
function codeEditedByte(old: i32): i32 {
  const place = piece.place;
  const oldByte = old & 255;
  const last = load32(place - 4);
  const before = load32(place - piece.distance - 4);
  // It is 1 if the byte before has grown, and 2 if it has shrunk, which in a sum means a carry into this one.
  const carry = (changes & 1) === 0 ? 0 : 1 + flag(last >>> 24 < before >>> 24);
  predictors.addEditPredictions(oldByte, changes & 1);
  addPrediction(
    (oldByte + (carry === 0 ? predictors.lastShift : 2 * carry - 3)) & 255,
    names.EDIT_BY_SHIFT_OR_CARRY,
    carry,
  );
  addHistory(names.EDIT_OLD_BYTE, oldByte | (carry << 8));
  addHistory(names.ORDER_2, last >>> 16);
  addHistory(names.ORDER_1, last >>> 24);
  if (window.rich !== 0) {
    addPrediction(oldByte, names.EDIT_NOT_OLD_BYTE, carry);
    addHistory(names.EDIT_OLD_ORDER_2, oldByte | ((before >>> 16) << 16));
    addHistory(names.EDIT_SHIFTED_BYTE, ((old + predictors.lastShift) & 255) | (carry << 8));
    addHistory(names.EDIT_LAST_EDIT, load8(place - smaller(lastGap, 256)) | (flag(gap === lastGap) << 8));
    addHistory(names.EDIT_OLD_NEXT_BYTES, (old >>> 8) & 0xffff);
    addHistory(names.EDIT_PHASE, carry | ((piece.oldAddressAt(place) & 3) << 2));
  }
  return codeByte(window.trueByte(place), names.EDITED_BYTE);
}

/** Codes the single byte at `place`. If it has interrupted a run, it is known to change. */
function codeSingleByte(old: i32, hasInterrupted: boolean): void {
  const place = piece.place;
  const stride = (changes & 1) !== 0 || gap === lastGap ? lastGap : gap + lastGap;
  predictors.runPredictors(old, smaller(stride, LONGEST_STRIDE));
  const isChanged = hasInterrupted ? 1 : codeChange(old);
  const byte = isChanged !== 0 ? codeEditedByte(old) : old & 255;
  predictors.updatePredictors(old & 255, byte);
  if ((changes & 7) === 0) updateScores(place - piece.distance, piece.oldAddressAt(place), isChanged);
  store8(place, byte);
  sinceChange++;
  if (isChanged !== 0) {
    if ((changes & 1) === 0) {
      earlierGap = lastGap;
      lastGap = gap;
      gap = 0;
    }
    sinceChange = 0;
    isUntouched = 0;
  }
  gap++;
  changes = (changes << 1) | isChanged;
  if ((changes & 15) !== 0) predictors.learnChanges(changes);
  piece.advance(1);
}

/** Codes the next run, and the field or the byte that ends it. */
export function codeEdit(): void {
  const start = piece.place;
  const hasInterrupted = (changes & 7) === 0 && codeRun();
  const place = piece.place;
  if (place === piece.end || (place - start >= SHORT_RUN && !hasInterrupted)) return;
  const old = load32(place - piece.distance);
  const width = piece.content < WASM || hasInterrupted ? 0 : fields.codeField();
  if (width === 0) {
    codeSingleByte(old, hasInterrupted);
    return;
  }
  sinceChange = (load32(place) ^ old) << (32 - 8 * width) === 0 ? sinceChange + width : 0;
  changes <<= width;
  gap += width;
  piece.advance(width);
}
