// Inserted bytes often repeat something that is too short or too unlike to be a copy. A match model follows such a place
// and predicts its next byte. The first follows the last copy, and the second finds its place by the last four bytes.
// docs/patch-model.md, "Match models".
import { flag, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load8, load32, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { addPrediction, NO_BYTE } from "../coder/bytes";
import * as names from "../contexts";
import { spread } from "../hash";
import { DATA, MATCH_MODELS } from "../layout";
import * as window from "./window";

// The words of one match model.
/** How far behind it reads, or 0. */
const DISTANCE: i32 = 0;
const LENGTH: i32 = 4;
/** One bit for each of the last bytes, set if it got that one wrong. */
const MISSES: i32 = 8;

export const COPY_MATCH: i32 = MATCH_MODELS;
export const FOUND_MATCH: i32 = MATCH_MODELS + 16;
/** A found match is measured up to `LONGEST_MATCH` bytes. Once it has `GOOD_MATCH`, it is not given up for another. */
const SHORTEST_MATCH: i32 = 4;
const GOOD_MATCH: i32 = 8;
const LONGEST_MATCH: i32 = 24;
const MAX_LENGTH: i32 = 31;
/** So much of the target before an insert is indexed, and less where the source is sampled too. */
const RECENT_BYTES: i32 = 16384;

let table: i32 = 0;
let tableShift: i32 = 0;
/** Every 2^this place of the source is indexed. */
let matchStride: i32 = 0;
let indexed: i32 = 0;

/** `address` is that of a table with 2^`bits` places. */
export function resetMatchModels(address: i32, bits: i32, stride: i32): void {
  table = address;
  tableShift = 32 - bits;
  matchStride = stride;
  indexed = DATA;
  clear(table, 4 << bits);
}

/** @inline */
function entryFor(place: i32): i32 {
  return table + ((spread(load32(place - 4)) >>> tableShift) << 2);
}

/** Indexes samples of the source, and every place of the target that lies shortly before an insert at `place`. */
export function indexUpTo(place: i32): void {
  let at = indexed;
  for (const end = window.targetStart, step = 1 << matchStride; at < end; at += step)
    storeWord(entryFor(at), at);
  for (at = larger(at, place - (RECENT_BYTES >> matchStride)); at < place; at++) storeWord(entryFor(at), at);
  indexed = at;
}

function follow(match: i32, distance: i32, length: i32): void {
  storeWord(match + DISTANCE, distance);
  storeWord(match + LENGTH, length);
  storeWord(match + MISSES, 0);
}

/** Lets the first model follow `distance`, and the second nothing. */
export function restartMatches(distance: i32): void {
  follow(COPY_MATCH, distance, 0);
  follow(FOUND_MATCH, 0, 0);
}

export function distanceOf(match: i32): i32 {
  return loadWord(match + DISTANCE);
}

export function lengthOf(match: i32): i32 {
  return loadWord(match + LENGTH);
}

/** Looks for a better place to follow, and indexes this one. */
export function findMatch(place: i32): void {
  const entry = entryFor(place);
  const found = loadWord(entry);
  storeWord(entry, place);
  indexed = place + 1;
  if (found === 0 || found >= place || lengthOf(FOUND_MATCH) >= GOOD_MATCH) return;
  let length: i32 = 0;
  while (length < LONGEST_MATCH && load8(found - 1 - length) === load8(place - 1 - length)) length++;
  if (length >= SHORTEST_MATCH && length > lengthOf(FOUND_MATCH)) follow(FOUND_MATCH, place - found, length);
}

/**
 * Lists a model's prediction. Returns its byte, with its length and age, as a context.
 * @inline
 */
function predictBy(match: i32, name: i32, at: i32, age: i32): i32 {
  const length = lengthOf(match);
  const byte = distanceOf(match) === 0 ? NO_BYTE : load8(at - distanceOf(match));
  const lengthClass = length < 8 ? length : 6 + (length >> 2);
  addPrediction(byte, name, lengthClass | ((loadWord(match + MISSES) & 63) << 4) | (age << 10));
  return byte | (smaller(length, 3) << 8) | (age << 10);
}

/** Lists both predictions for the byte that has `age` bytes of its insert before it. Returns the better as a context. */
export function addMatchPredictions(at: i32, age: i32): i32 {
  const byCopy = predictBy(COPY_MATCH, names.BY_COPY_MATCH, at, smaller(age, 3));
  const byFound = predictBy(FOUND_MATCH, names.BY_FOUND_MATCH, at, flag(age === 0));
  if (distanceOf(FOUND_MATCH) !== 0 && lengthOf(FOUND_MATCH) > 0) return byFound;
  return distanceOf(COPY_MATCH) !== 0 ? byCopy : 0;
}

/** @inline */
function updateMatch(match: i32, place: i32): void {
  const isWrong = distanceOf(match) === 0 || load8(place - distanceOf(match)) !== load8(place);
  storeWord(match + LENGTH, isWrong ? 0 : smaller(lengthOf(match) + 1, MAX_LENGTH));
  storeWord(match + MISSES, (loadWord(match + MISSES) << 1) | flag(isWrong));
}

export function updateMatches(place: i32): void {
  updateMatch(COPY_MATCH, place);
  updateMatch(FOUND_MATCH, place);
}
