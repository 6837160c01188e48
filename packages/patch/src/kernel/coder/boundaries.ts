// The boundary model. Copies tend to begin and end in certain surroundings: at the end of a line, or where the same edit
// was made before. So each place has four scores, each by a hash of some of its surroundings. When a number chooses
// between two ranges of places, the ratio of their scores is a context. Only the rich model has the time for this.
// docs/patch-model.md, "The boundary model".
import { bitLength, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { fillWords, load32, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { COMBINING_FACTOR, spread } from "../hash";
import { BOUNDARY_SCORES, BOUNDARY_SUMS, DATA } from "../layout";
import { addContext } from "./mixer";

/** The sorts of boundary, which have scores of their own. */
export const COPY_END: i32 = 0;
export const COPY_START: i32 = 0x10000;
export const RUN_END: i32 = 0x20000;

const TABLE_COUNT: i32 = 4;
const SCORE_BITS: i32 = 15;
const FIRST_SCORE: i32 = 64;
/** The model predicts only the numbers below this. */
const BOUNDARY_REACH: i32 = 4096;
/** It learns from up to this many places before the chosen one. */
const PASSED_PLACES: i32 = 64;

let targetEnd: i32 = 0;
let isUsed: i32 = 0;
let origin: i32 = 0;
let direction: i32 = 0;
let sort: i32 = 0;
/** `BOUNDARY_SUMS` holds the running sums of each table's scores for so many places from `origin` on. */
let summed: i32 = 0;

export function resetBoundaries(end: i32, rich: i32): void {
  isUsed = rich;
  targetEnd = end;
  direction = 0;
  fillWords(BOUNDARY_SUMS, TABLE_COUNT, 0);
  if (rich !== 0) fillWords(BOUNDARY_SCORES, TABLE_COUNT << SCORE_BITS, FIRST_SCORE);
}

/** Says that the next number counts places from `from` on, forwards or backwards, up to a boundary of some sort. */
export function aimAtBoundary(from: i32, step: i32, sortOfBoundary: i32): void {
  origin = from;
  direction = step * isUsed;
  sort = sortOfBoundary;
  summed = 0;
}

/** @inline */
function placeAt(count: i32): i32 {
  return smaller(larger(origin + direction * count, DATA), targetEnd);
}

/** @inline */
function scoreAt(table: i32, key: i32): i32 {
  return BOUNDARY_SCORES + (((table << SCORE_BITS) + (spread(key) >>> (32 - SCORE_BITS))) << 2);
}

/** @inline */
function aroundScore(place: i32): i32 {
  return scoreAt(0, (load32(place - 1) & 0xffff) + sort);
}

/** @inline */
function beforeScore(place: i32): i32 {
  return scoreAt(1, (multiply(load32(place - 8), COMBINING_FACTOR) + load32(place - 4) + sort) | 0);
}

/** @inline */
function aheadScore(place: i32): i32 {
  return scoreAt(2, load32(place - 1) ^ sort);
}

/** @inline */
function placeScore(place: i32): i32 {
  return scoreAt(3, place - DATA);
}

function sumUpTo(count: i32): void {
  if (count <= summed) return;
  let sums = BOUNDARY_SUMS + (summed << 4);
  let around = loadWord(sums);
  let before = loadWord(sums + 4);
  let ahead = loadWord(sums + 8);
  let own = loadWord(sums + 12);
  for (let next = summed; next < count; next++) {
    const place = placeAt(next);
    around += loadWord(aroundScore(place));
    before += loadWord(beforeScore(place));
    ahead += loadWord(aheadScore(place));
    own += loadWord(placeScore(place));
    sums += 16;
    storeWord(sums, around);
    storeWord(sums + 4, before);
    storeWord(sums + 8, ahead);
    storeWord(sums + 12, own);
  }
  summed = count;
}

/**
 * Twice the logarithm to base 2, roughly.
 * @inline
 */
function halfBits(value: i32): i32 {
  const length = bitLength(value);
  return 2 * length + ((value >> (length - 2)) & 1);
}

/**
 * Whether the model has anything to say about the numbers below `high`.
 * @inline
 */
export function reachesBoundary(high: i32): boolean {
  return direction !== 0 && high <= BOUNDARY_REACH;
}

/** Lists contexts for the choice between the numbers from `low` to `middle` and those from there to `high`. */
export function addBoundaryContexts(name: i32, low: i32, middle: i32, high: i32): void {
  sumUpTo(high);
  for (let table: i32 = 0; table < TABLE_COUNT; table++) {
    const sums = BOUNDARY_SUMS + 4 * table;
    const split = loadWord(sums + 4 * TABLE_COUNT * middle);
    const lower = split - loadWord(sums + 4 * TABLE_COUNT * low);
    const upper =
      high === middle ? FIRST_SCORE * (middle - low) : loadWord(sums + 4 * TABLE_COUNT * high) - split;
    addContext(name + table, halfBits(upper) - halfBits(lower));
  }
}

/** @inline */
function lower(score: i32, rate: i32): void {
  storeWord(score, loadWord(score) - (loadWord(score) >> rate));
}

/** @inline */
function raise(score: i32, rate: i32): void {
  storeWord(score, loadWord(score) + ((65536 - loadWord(score)) >> rate));
}

/**
 * Raises the scores of the place that was chosen, and lowers those of the places just before it. The first table's
 * surroundings are the most common, so it learns more slowly.
 */
export function learnBoundary(chosen: i32): void {
  if (direction === 0) return;
  for (let passed = larger(chosen - PASSED_PLACES, 0); passed < chosen; passed++) {
    const place = placeAt(passed);
    lower(aroundScore(place), 5);
    lower(beforeScore(place), 2);
    lower(aheadScore(place), 2);
    lower(placeScore(place), 2);
  }
  const boundary = placeAt(chosen);
  raise(aroundScore(boundary), 6);
  raise(beforeScore(boundary), 3);
  raise(aheadScore(boundary), 3);
  raise(placeScore(boundary), 3);
  direction = 0;
}
