// Drives the lanes over the target, and looks for new ones wherever the leader is about to fail.

import { bitLength, flag, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { countUnequal, placesOfWord, runBackward, runForward } from "@fossildelta/runtime/primitives/compare";
import { load32, loadWord } from "@fossildelta/runtime/primitives/memory";
import { BINARY, DATA, TEXT } from "../layout";
import {
  addLane,
  beginLanes,
  hasLane,
  leaderDistance,
  leaderNode,
  passInserted,
  passMatches,
  resumeLanes,
  stepLanes,
} from "./lanes";
import { beginPath, NODE_RECENT, priceOfCopy, settlePath } from "./path";
import { columnStep, entryFrom, listFor, strideOf, TABLE_STEP } from "./place-index";
import { prefetch } from "./prefetch";
import { addressOffset, content } from "./prices";

/** A match is worth a lane if its bytes, and what may follow them, save more than the copy costs. */
const MATCH_WORTH: i32 = 64;
/** A match may go on past its first mismatches, so it counts as this much more than its equal bytes. */
const CONTINUATION_WORTH: i32 = 250;
/** Distances this near to the last one are tried without an index. `placesOfWord` covers twice as many. */
const NEAR_STEPS: i32 = 16;
/**
 * A table's key is ignored if it occurs at more places than this. A place matches if `LEAST_ALIKE` of its 24 steps
 * are equal.
 */
const MAX_TABLE_PLACES: i32 = 8;
const LEAST_ALIKE: i32 = 12;
/** Searches take most of the time, so a leader gets one only if it misses more than so many of the next 32 bytes. */
const TEXT_MISSES: i32 = 2;
const OTHER_MISSES: i32 = 10;
const PATIENCE: i32 = 1024;
const LONG_INSERT: i32 = 4096;

let shortIndex: i32 = 0;
let longIndex: i32 = 0;
let tableIndex: i32 = 0;
let tableSearched: i32 = 0;
let depth: i32 = 0;
let targetEnd: i32 = 0;
let root: i32 = 0;
/** The places before these have been looked up in each index. */
let shortSearched: i32 = 0;
let longSearched: i32 = 0;
let nearSearched: i32 = 0;
/** The lookups of the places before these have been prefetched. */
let shortFetched: i32 = 0;
let longFetched: i32 = 0;
let insertedSince: i32 = 0;
/** The two best distances of a lookup, and their worth. */
let best: i32 = 0;
let bestWorth: i32 = 0;
let second: i32 = 0;
let secondWorth: i32 = 0;

export function beginSearch(
  start: i32,
  end: i32,
  distance: i32,
  nodes: i32,
  segments: i32,
  far: i32,
  exactRun: i32,
): void {
  targetEnd = end;
  shortSearched = start;
  longSearched = start;
  nearSearched = start;
  shortFetched = start;
  longFetched = start;
  tableSearched = start;
  insertedSince = start;
  root = beginPath(nodes, segments, start, distance, far, exactRun);
}

export function setEffort(short: i32, long: i32, table: i32, lookups: i32, lanes: i32, sourceEnd: i32): void {
  shortIndex = short;
  longIndex = long;
  tableIndex = table;
  depth = lookups;
  beginLanes(lanes, loadWord(root + NODE_RECENT), sourceEnd);
}

/**
 * Weighs a distance if it matches at `at`, for a lane that opens at `place`. Most do not match.
 * @inline
 */
function consider(place: i32, at: i32, distance: i32): void {
  if (distance > 0 && distance <= place - DATA && load32(at) === load32(at - distance))
    weigh(place, at, distance);
}

function weigh(place: i32, at: i32, distance: i32): void {
  if (distance === best || distance === second) return;
  const room = targetEnd - at;
  const ahead = runForward(at, at - distance, smaller(room, 1024));
  let length = ahead + runBackward(at, at - distance, 16);
  if (ahead + 4 < room && ahead < 64)
    length += runForward(at + ahead + 4, at + ahead + 4 - distance, 32) >> 1;
  const worth = MATCH_WORTH * length - priceOfCopy(leaderNode, place, distance) + CONTINUATION_WORTH;
  if (worth <= secondWorth || hasLane(distance)) return;
  second = worth > bestWorth ? best : distance;
  secondWorth = smaller(worth, bestWorth);
  if (worth <= bestWorth) return;
  best = distance;
  bestWorth = worth;
}

/** Tries the places with the same key that lie nearest to the last copy's diagonal, and just before `at`. */
function lookUp(index: i32, place: i32, at: i32): void {
  const list = listFor(index, at);
  const low = loadWord(list - 4);
  const high = entryFrom(low, loadWord(list), at);
  // A short list is tried whole.
  const middle =
    high - low <= 8 * depth ? low : entryFrom(low, high, at - loadWord(leaderNode + NODE_RECENT));
  const from = larger(smaller(middle - 4 * depth, high - 8 * depth), low);
  const to = smaller(from + 8 * depth, high);
  for (let entry = from; entry < to; entry += 4) consider(place, at, at - loadWord(entry));
  for (let entry = larger(to, high - 4 * depth); entry < high; entry += 4)
    consider(place, at, at - loadWord(entry));
}

/** Opens a lane on the table of the source whose records step most like those at `start`. */
function lookUpTable(place: i32, start: i32): void {
  const list = listFor(tableIndex, start);
  const low = loadWord(list - 4);
  const high = loadWord(list);
  // A key that occurs this often does not identify a table.
  if (high - low > 4 * MAX_TABLE_PLACES) return;
  let found: i32 = 0;
  let most = LEAST_ALIKE;
  for (let entry = low; entry < high; entry += 4) {
    const distance = start - loadWord(entry);
    let alike: i32 = 0;
    for (let at = start; at < start + 2 * TABLE_STEP; at += 4)
      alike += flag(columnStep(at) === columnStep(at - distance));
    if (alike < most || distance <= 0 || distance > place - DATA) continue;
    most = alike;
    found = distance;
  }
  if (found !== 0 && !hasLane(found)) addLane(place, found);
}

/** Tries the distances within `NEAR_STEPS` of the last one, from the shortest up. */
function lookNear(place: i32, distance: i32): void {
  const longest = distance + NEAR_STEPS;
  consider(place, place, distance - NEAR_STEPS);
  for (let places = placesOfWord(place - longest, place); places !== 0; ) {
    const offset = bitLength(places) - 1;
    consider(place, place, longest - offset);
    places ^= 1 << offset;
  }
}

function findLanes(place: i32): void {
  best = 0;
  second = 0;
  bestWorth = 0;
  secondWorth = 0;
  if (place >= nearSearched) {
    lookNear(place, loadWord(leaderNode + NODE_RECENT));
    nearSearched = place + 2;
  }
  const last = targetEnd - 32;
  shortSearched = larger(shortSearched, place);
  for (const end = smaller(place + strideOf(shortIndex), last + 24); shortSearched < end; shortSearched++) {
    if (shortSearched >= shortFetched) shortFetched = prefetch(shortIndex, shortSearched, last + 24);
    lookUp(shortIndex, place, shortSearched);
  }
  longSearched = larger(longSearched, place);
  for (const end = smaller(place + strideOf(longIndex), last); longSearched < end; longSearched++) {
    if (longSearched >= longFetched) longFetched = prefetch(longIndex, longSearched, last);
    lookUp(longIndex, place, longSearched);
  }
  if (content === BINARY) {
    tableSearched = larger(tableSearched, place - ((place + addressOffset) & 3));
    for (
      ;
      tableSearched < smaller(place + strideOf(tableIndex), targetEnd - 3 * TABLE_STEP);
      tableSearched += 4
    )
      lookUpTable(place, tableSearched);
  }
  if (second !== 0) addLane(place, second);
  if (best !== 0) addLane(place, best);
}

/** Whether the leader is about to miss so often that a better lane is worth a search. */
function isFailing(place: i32): boolean {
  if (load32(place) === load32(place - leaderDistance)) return false;
  if (countUnequal(place, place - leaderDistance) > (content === TEXT ? TEXT_MISSES : OTHER_MISSES))
    return true;
  // A lane that does fairly well may still hide one that does better.
  return place > shortSearched + PATIENCE;
}

/** Finds the segments from `from` up to `to`. It takes a node for each byte at most. */
export function align(from: i32, to: i32): void {
  resumeLanes(root, from);
  for (let place = from; place < to; ) {
    place += passMatches(place, to);
    if (place === to) break;
    if (leaderDistance !== 0) insertedSince = place;
    if (leaderDistance === 0 || isFailing(place)) findLanes(place);
    stepLanes(place++);
    // The longer nothing has matched, the more is skipped between searches.
    const inserted = place - insertedSince;
    if (inserted > LONG_INSERT && (place & 63) === 0)
      place += passInserted(place, smaller(smaller(inserted >> 6, 4096) & -64, to - place));
  }
  root = settlePath(leaderNode, to);
}
