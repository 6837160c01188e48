// Predictors guess how a word of an edited copy has changed, for words that are not known to be fields. One that has
// foreseen a change holds its guess for the rest of its word. The others guess anew at each byte.
// docs/patch-model.md, "Predictors".
import { flag } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load8, load32, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { addPrediction, NO_BYTE } from "../coder/bytes";
import { addFeature, featureFor, weighFeature } from "../coder/mixer";
import * as names from "../contexts";
import { hash } from "../hash";
import { PREDICTORS } from "../layout";
import { mappedShift } from "./move-map";
import * as piece from "./piece";
import { confidenceIn, narrowKey, recall, remember, UNKNOWN, wideKey } from "./shifts";
import * as window from "./window";

/** The word is an address that moves as those near it did. */
const NEARBY: i32 = 0;
/** It continues the series of the words above it in a table's column. */
const COLUMN: i32 = 1;
/** It changes as the last time that its first two bytes did, or the two bytes around its first. */
const PAIR: i32 = 2;
const SURROUNDED: i32 = 3;
/** It changes by as much as the word before the last one did. */
const ALTERNATE: i32 = 4;
/** The rich model has three more: an address and a distance that move as the map says, and the last word's change. */
const MAPPED: i32 = 5;
const RELATIVE: i32 = 6;
const REPEATED: i32 = 7;
export const LIGHT_PREDICTORS: i32 = ALTERNATE + 1;

// The words of one predictor.
/** The bytes that it predicts, the next one lowest. */
const GUESS: i32 = 0;
/** 0 if it has no guess. Otherwise 1, plus 2 times its confidence, plus `BYTE_RIGHT` for each byte that it has got right. */
const STATUS: i32 = 4;
/** One bit for each of the last changes, set if it was right about that one. */
const PREDICTOR_HITS: i32 = 8;
/** The place at which it holds its guess, or 0. */
const HELD_AT: i32 = 12;
const PREDICTOR_BYTES: i32 = 16;
const BYTE_RIGHT: i32 = 8;
/** The status that a predictor counts as having had if it goes on after it was wrong about a word's first byte. */
const CORRECTED: i32 = 7;

let predictorCount: i32 = 0;
export let lastShift: i32 = 0;
let earlierShift: i32 = 0;
/** The last place at which any predictor holds its guess. At any other, none has got a byte right yet. */
let lastHeldAt: i32 = 0;

export function resetPredictors(): void {
  lastShift = 0;
  earlierShift = 0;
  lastHeldAt = 0;
  predictorCount = window.rich !== 0 ? REPEATED + 1 : LIGHT_PREDICTORS;
  clear(PREDICTORS, predictorCount * PREDICTOR_BYTES);
}

/** @inline */
function predict(index: i32, word: i32, shift: i32, confidence: i32): void {
  const predictor = PREDICTORS + index * PREDICTOR_BYTES;
  if (loadWord(predictor + HELD_AT) === piece.place) return;
  storeWord(predictor + GUESS, (word + shift) | 0);
  storeWord(predictor + STATUS, shift === UNKNOWN ? 0 : 1 + 2 * confidence);
}

function runRichPredictors(old: i32, aligned: i32): void {
  const place = piece.place;
  const oldAddress = piece.oldAddressAt(place);
  const isFromSource = place - piece.distance < window.sourceEnd;
  predict(MAPPED, old, isFromSource && old >>> 12 !== 0 ? mappedShift(old, piece.bias) : UNKNOWN, aligned);
  const shift =
    aligned === 0 || old === 0 ? UNKNOWN : isFromSource ? mappedShift((oldAddress + old) | 0, piece.bias) : 0;
  predict(
    RELATIVE,
    old,
    shift === UNKNOWN ? shift : (shift + oldAddress - piece.addressAt(place)) | 0,
    flag(old < 0),
  );
  predict(REPEATED, old, lastShift, flag(lastShift === earlierShift) + 2 * aligned);
}

/** `old` is the word that the copy has at `place`, and `stride` a guess at the size of a table's records. */
export function runPredictors(old: i32, stride: i32): void {
  const place = piece.place;
  const aligned = flag((piece.oldAddressAt(place) & 3) === 0);
  const wideRange = wideKey(0, old);
  const narrowRange = narrowKey(0, old);
  const wide = recall(wideRange);
  const wideConfidence = confidenceIn(wideRange);
  const narrow = recall(narrowRange);
  const narrowConfidence = confidenceIn(narrowRange);
  const nearby = narrow !== UNKNOWN && narrowConfidence >= wideConfidence ? narrow : wide;
  predict(NEARBY, old, nearby, 2 * flag(narrow === wide) + flag(narrowConfidence + wideConfidence > 0));
  const above = load32(place - stride);
  predict(COLUMN, above, stride < 2 ? UNKNOWN : (above - load32(place - 2 * stride)) | 0, aligned);
  const pair = hash(names.SHIFT_OF_PAIR, old & 0xffff);
  predict(PAIR, old, recall(pair), confidenceIn(pair));
  const around = hash(names.SHIFT_OF_SURROUNDED_BYTE, (old & 0xff00) | load8(place - piece.distance - 1));
  predict(SURROUNDED, old, recall(around), confidenceIn(around));
  predict(ALTERNATE, old, earlierShift, aligned + 2 * flag(lastShift === earlierShift));
  if (window.rich !== 0) runRichPredictors(old, aligned);
}

/**
 * What a predictor says on whether `oldByte` changes, or `NO_FEATURE`, which is 0. `hasChanged` says whether the byte
 * before it did.
 * @inline
 */
function changeFeature(index: i32, oldByte: i32, hasChanged: i32): i32 {
  const predictor = PREDICTORS + index * PREDICTOR_BYTES;
  const status = loadWord(predictor + STATUS);
  const differs = flag((loadWord(predictor + GUESS) & 255) !== oldByte);
  const context =
    differs | (status << 1) | ((loadWord(predictor + PREDICTOR_HITS) & 7) << 6) | (hasChanged << 9);
  return (
    featureFor(names.CHANGE_BY_PREDICTOR + index * names.PREDICTOR_SPACING, context) & -flag(status !== 0)
  );
}

/**
 * Weighs the change features of the light model's predictors, from the place `first` of the mixer's list on.
 * @inline
 */
export function weighChangeFeatures(first: i32, oldByte: i32, hasChanged: i32): i32 {
  return (
    weighFeature(first + NEARBY, changeFeature(NEARBY, oldByte, hasChanged)) +
    weighFeature(first + COLUMN, changeFeature(COLUMN, oldByte, hasChanged)) +
    weighFeature(first + PAIR, changeFeature(PAIR, oldByte, hasChanged)) +
    weighFeature(first + SURROUNDED, changeFeature(SURROUNDED, oldByte, hasChanged)) +
    weighFeature(first + ALTERNATE, changeFeature(ALTERNATE, oldByte, hasChanged))
  );
}

/** Lists the change features of the rich model's predictors. Returns their votes, with two bits for each. */
export function addChangeFeatures(oldByte: i32, hasChanged: i32): i32 {
  let votes: i32 = 0;
  for (let index: i32 = 0; index <= REPEATED; index++) {
    const predictor = PREDICTORS + index * PREDICTOR_BYTES;
    const status = loadWord(predictor + STATUS);
    const differs = flag((loadWord(predictor + GUESS) & 255) !== oldByte);
    addFeature(changeFeature(index, oldByte, hasChanged), flag(status !== 0));
    votes = (votes << 2) | ((2 * flag(status >= BYTE_RIGHT) + differs) & -flag(status !== 0));
  }
  return votes;
}

/** Lists what each predictor says that `oldByte` changes into. */
export function addEditPredictions(oldByte: i32, hasChanged: i32): void {
  for (let index: i32 = 0; index < predictorCount; index++) {
    const predictor = PREDICTORS + index * PREDICTOR_BYTES;
    const status = loadWord(predictor + STATUS);
    const predicted = loadWord(predictor + GUESS) & 255;
    addPrediction(
      status === 0 || predicted === oldByte ? NO_BYTE : predicted,
      names.EDIT_BY_PREDICTOR + index * names.PREDICTOR_SPACING,
      status | ((loadWord(predictor + PREDICTOR_HITS) & 15) << 5) | (hasChanged << 9),
    );
  }
}

/** Tells the predictors what the byte at `place` has become. */
export function updatePredictors(oldByte: i32, byte: i32): void {
  if (byte === oldByte && lastHeldAt !== piece.place) return;
  for (let index: i32 = 0; index < predictorCount; index++) {
    const predictor = PREDICTORS + index * PREDICTOR_BYTES;
    let status = loadWord(predictor + STATUS);
    if (status === 0 || (byte === oldByte && status < BYTE_RIGHT)) continue;
    const predicted = loadWord(predictor + GUESS);
    const error = ((byte - predicted) << 24) >> 24;
    if (byte !== oldByte)
      storeWord(predictor + PREDICTOR_HITS, (loadWord(predictor + PREDICTOR_HITS) << 1) | flag(error === 0));
    // One that is nearly right about a word's first byte is most likely right about the higher ones.
    if (error !== 0 && status < BYTE_RIGHT && (index <= COLUMN || index >= MAPPED)) status = CORRECTED;
    else if (error !== 0 || status >= (index === PAIR ? BYTE_RIGHT : 3 * BYTE_RIGHT)) continue;
    storeWord(predictor + GUESS, (predicted + error) >> 8);
    storeWord(predictor + STATUS, status + BYTE_RIGHT);
    lastHeldAt = piece.place + 1;
    storeWord(predictor + HELD_AT, lastHeldAt);
  }
}

/** Learns from the words that end with the byte at `place`. `changes` has a bit for each byte up to it. */
export function learnChanges(changes: i32): void {
  const place = piece.place;
  const old = load32(place - piece.distance - 3);
  const word = load32(place - 3);
  if ((changes & 2) !== 0) {
    const shift = (word >>> 16) - (old >>> 16);
    remember(hash(names.SHIFT_OF_PAIR, old >>> 16), shift);
    remember(hash(names.SHIFT_OF_SURROUNDED_BYTE, ((old >>> 16) & 0xff00) | ((old >> 8) & 255)), shift);
  }
  if ((changes & 8) !== 0 && ((changes & 16) === 0 || (piece.oldAddressAt(place) & 3) === 3)) {
    earlierShift = lastShift;
    lastShift = (word - old) | 0;
    remember(narrowKey(0, old), lastShift);
    remember(wideKey(0, old), lastShift);
  }
}
