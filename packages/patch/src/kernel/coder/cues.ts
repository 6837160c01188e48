// Copies tend to begin and end in certain surroundings: at the end of a line, or where the same edit was made
// before. A cue gives each place a score, by a hash of its surroundings. When a number chooses between two runs of
// places, the ratio of their scores is a feature. Only the rich model has the time for this.
import { bitLength, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { fillWords, load32, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { CUE_SUMS, CUES, DATA, FEATURES } from "../layout";
import { withContext } from "./mixer";

const CUE_COUNT: i32 = 4;
const CUE_BITS: i32 = 17;
/**
 * Cues predict only the numbers below `CUE_REACH`. They learn from up to `PASSED_PLACES` places before the chosen
 * one.
 */
const CUE_REACH: i32 = 4096;
const PASSED_PLACES: i32 = 64;

let targetEnd: i32 = 0;
let isUsed: i32 = 0;
let origin: i32 = 0;
let direction: i32 = 0;
let salt: i32 = 0;
let summed: i32 = 0;
/** The addresses of one place's scores. */
let aroundScore: i32 = 0;
let beforeScore: i32 = 0;
let aheadScore: i32 = 0;
let placeScore: i32 = 0;

export function resetCues(end: i32, rich: i32): void {
  isUsed = rich;
  targetEnd = end;
  direction = 0;
  fillWords(CUE_SUMS, CUE_COUNT, 0);
  fillWords(CUES, 1 << CUE_BITS, 64);
}

/** Says that the next number counts places from `from` on, forwards or backwards. With a `step` of 0 it does not. */
export function aimCues(from: i32, step: i32, name: i32): void {
  origin = from;
  direction = step * isUsed;
  salt = name;
  summed = 0;
}

function placeAt(count: i32): i32 {
  return smaller(larger(origin + direction * count, DATA), targetEnd);
}

function scoreOf(cue: i32, key: i32): i32 {
  return CUES + (cue << CUE_BITS) + ((multiply(key, 0x6b43a9b5) >>> (34 - CUE_BITS)) << 2);
}

/** The four cues are the two bytes around a place, the eight before it, the four from the last one on, and itself. */
function listScores(place: i32): void {
  const around = load32(place - 1);
  aroundScore = scoreOf(0, (around & 0xffff) + salt);
  beforeScore = scoreOf(1, (multiply(load32(place - 8), 0x2f0b4c47) + load32(place - 4) + salt) | 0);
  aheadScore = scoreOf(2, around ^ salt);
  placeScore = scoreOf(3, place - DATA);
}

function sumUpTo(count: i32): void {
  for (; summed < count; summed++) {
    listScores(placeAt(summed));
    const sums = CUE_SUMS + (summed << 4);
    storeWord(sums + 16, loadWord(sums) + loadWord(aroundScore));
    storeWord(sums + 20, loadWord(sums + 4) + loadWord(beforeScore));
    storeWord(sums + 24, loadWord(sums + 8) + loadWord(aheadScore));
    storeWord(sums + 28, loadWord(sums + 12) + loadWord(placeScore));
  }
}

/** Twice the logarithm to base 2, roughly. */
function halfBits(value: i32): i32 {
  const length = bitLength(value);
  return 2 * length + ((value >> (length - 2)) & 1);
}

/** Adds features for the choice between the numbers from `low` to `middle` and those from there to `high`. */
export function withCues(name: i32, low: i32, middle: i32, high: i32): i32 {
  let end = FEATURES;
  if (direction === 0 || high > CUE_REACH) return end;
  sumUpTo(high);
  for (let cue: i32 = 0; cue < CUE_COUNT; cue++) {
    const sums = CUE_SUMS + 4 * cue;
    const split = loadWord(sums + 4 * CUE_COUNT * middle);
    const lower = split - loadWord(sums + 4 * CUE_COUNT * low);
    const upper = high === middle ? 64 * (middle - low) : loadWord(sums + 4 * CUE_COUNT * high) - split;
    end = withContext(end, name + cue, halfBits(upper) - halfBits(lower));
  }
  return end;
}

function lower(score: i32, rate: i32): void {
  storeWord(score, loadWord(score) - (loadWord(score) >> rate));
}

function raise(score: i32, rate: i32): void {
  storeWord(score, loadWord(score) + ((65536 - loadWord(score)) >> rate));
}

/** Raises the scores of the place that was chosen, and lowers those of the places just before it. */
export function learnCues(count: i32): void {
  if (direction === 0) return;
  for (let passed = larger(count - PASSED_PLACES, 0); passed < count; passed++) {
    listScores(placeAt(passed));
    lower(aroundScore, 5);
    lower(beforeScore, 2);
    lower(aheadScore, 2);
    lower(placeScore, 2);
  }
  listScores(placeAt(count));
  raise(aroundScore, 6);
  raise(beforeScore, 3);
  raise(aheadScore, 3);
  raise(placeScore, 3);
  direction = 0;
}
