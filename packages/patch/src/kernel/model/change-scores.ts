// Most bytes of an edited copy stand in surroundings that hardly ever change, and are passed over in runs. Each sort of
// surroundings has a change score. A change raises it, and each visit that finds no change lowers it by one.
// docs/patch-model.md, "Change scores".
import { bitLength, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load8, load32, store8 } from "@fossildelta/runtime/primitives/memory";
import { fieldAt } from "../fields";
import { spread } from "../hash";
import { CHANGE_SCORES, WASM } from "../layout";
import * as window from "./window";

const TABLE_BYTES: i32 = 0x10000;
/** A change raises the scores of its surroundings by so much. */
const CHANGE_STEP: i32 = 8;
/** A higher limit would keep surroundings in view for long after they have stopped changing. */
const MAX_SCORE: i32 = 31;
/**
 * A run passes over a byte whose scores are at most this. With its higher limit, the light model looks only at
 * surroundings that have changed twice. Both are one less than a power of two.
 */
const RICH_RUN_SCORE: i32 = 7;
const LIGHT_RUN_SCORE: i32 = 15;

export function resetChangeScores(): void {
  clear(CHANGE_SCORES, 3 * TABLE_BYTES);
}

/** @inline */
function scoreBefore(at: i32): i32 {
  return CHANGE_SCORES + (load32(at - 2) & 0xffff);
}

/** @inline */
function scoreAhead(at: i32): i32 {
  return CHANGE_SCORES + TABLE_BYTES + (load32(at) & 0xffff);
}

/**
 * The upper 20 bits of a word tell a pointer or a counter from other data.
 * @inline
 */
function scoreAbove(at: i32, address: i32): i32 {
  return CHANGE_SCORES + 2 * TABLE_BYTES + (spread((load32(at) & -4096) | (address & 3)) >>> 16);
}

/** The number of bytes from `from` on, up to `limit`, that start no field and have no high score. */
export function runLength(from: i32, limit: i32, content: i32, address: i32): i32 {
  const highest = window.rich !== 0 ? RICH_RUN_SCORE : LIGHT_RUN_SCORE;
  let length: i32 = 0;
  for (; length < limit; length++) {
    const at = from + length;
    if ((load8(scoreBefore(at)) | load8(scoreAhead(at)) | load8(scoreAbove(at, address + length))) > highest)
      break;
    if (content >= WASM && fieldAt(content, at, (address + length) | 0) !== 0) break;
  }
  return length;
}

/** The bit lengths of the three scores of a place, packed into one context. */
export function scoresAt(at: i32, address: i32): i32 {
  return (
    (bitLength(load8(scoreBefore(at))) << 8) |
    (bitLength(load8(scoreAhead(at))) << 4) |
    bitLength(load8(scoreAbove(at, address)))
  );
}

/** @inline */
function move(score: i32, step: i32): void {
  store8(score, smaller(larger(load8(score) + step, 0), MAX_SCORE));
}

export function updateScores(at: i32, address: i32, isChanged: i32): void {
  const step = isChanged !== 0 ? CHANGE_STEP : -1;
  move(scoreBefore(at), step);
  move(scoreAhead(at), step);
  move(scoreAbove(at, address), step);
}
