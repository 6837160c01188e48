// Most bytes of an edited copy stand in surroundings that hardly ever change, and are passed over in runs. Each sort of
// surroundings has a change score. A change raises it, and each visit that finds no change lowers it by one.
// docs/patch-model.md, "Change scores".
import { bitLength, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load8, load16, load32, store8 } from "@fossildelta/runtime/primitives/memory";
import { announcesWasmField, fieldAt, x86FieldAfterPair } from "../fields";
import { spread } from "../hash";
import { ARM, ARM64, SCORE_TABLES, WASM, X86, X86_64 } from "../layout";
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

/**
 * A score leaves three bits of its byte free. In the table for the two bytes before a place, they say for which content
 * those bytes can announce a field. So a run tests for both of its ends at once.
 */
const MAY_START_X86: i32 = 0x20;
const MAY_START_X86_64: i32 = 0x40;
const MAY_START_WASM: i32 = 0x80;

/** The hints for each content are entered when it first turns up in a window. */
let hinted: i32 = 0;

export function resetChangeScores(): void {
  clear(SCORE_TABLES, 3 * TABLE_BYTES);
  hinted = 0;
}

function addHints(content: i32, hint: i32): void {
  hinted |= hint;
  for (let pair: i32 = 0; pair < TABLE_BYTES; pair++)
    if (content === WASM ? announcesWasmField(pair) : x86FieldAfterPair(content, pair) !== 0)
      store8(SCORE_TABLES + pair, load8(SCORE_TABLES + pair) | hint);
}

/** @inline */
function scoreBefore(at: i32): i32 {
  return SCORE_TABLES + load16(at - 2);
}

/** @inline */
function scoreAhead(at: i32): i32 {
  return SCORE_TABLES + TABLE_BYTES + load16(at);
}

/**
 * The upper 20 bits of a word tell a pointer or a counter from other data.
 * @inline
 */
function scoreOfWord(at: i32, address: i32): i32 {
  return SCORE_TABLES + 2 * TABLE_BYTES + (spread((load32(at) & -4096) | (address & 3)) >>> 16);
}

/** @inline */
function anyScoreAt(at: i32, address: i32): i32 {
  return load8(scoreBefore(at)) | load8(scoreAhead(at)) | load8(scoreOfWord(at, address));
}

/** The number of bytes from `from` on, up to `limit`, that start no field and have no high score. */
export function runLength(from: i32, limit: i32, content: i32, address: i32): i32 {
  const high = MAX_SCORE - (window.rich !== 0 ? RICH_RUN_SCORE : LIGHT_RUN_SCORE);
  let length: i32 = 0;
  if (content > WASM && content < X86) {
    // Instructions of these processors start only at even addresses, or at multiples of four.
    const alignment = content === ARM || content === ARM64 ? 3 : 1;
    for (; length < limit; length++) {
      const next = (address + length) | 0;
      if ((anyScoreAt(from + length, next) & high) !== 0) break;
      if ((next & alignment) === 0 && fieldAt(content, from + length, next) !== 0) break;
    }
    return length;
  }
  const hint =
    content === X86_64
      ? MAY_START_X86_64
      : content === X86
        ? MAY_START_X86
        : content === WASM
          ? MAY_START_WASM
          : 0;
  if ((hint & ~hinted) !== 0) addHints(content, hint);
  for (const stops = high | hint; length < limit; length++) {
    const found = anyScoreAt(from + length, address + length) & stops;
    if (found !== 0 && (found !== hint || fieldAt(content, from + length, 0) !== 0)) break;
  }
  return length;
}

/** The bit lengths of the three scores of a place, packed into one context. */
export function scoresAt(at: i32, address: i32): i32 {
  return (
    (bitLength(load8(scoreBefore(at)) & MAX_SCORE) << 8) |
    (bitLength(load8(scoreAhead(at))) << 4) |
    bitLength(load8(scoreOfWord(at, address)))
  );
}

/** @inline */
function move(score: i32, step: i32): void {
  const byte = load8(score);
  store8(score, (byte & ~MAX_SCORE) | smaller(larger((byte & MAX_SCORE) + step, 0), MAX_SCORE));
}

export function updateScores(at: i32, address: i32, isChanged: i32): void {
  const step = isChanged !== 0 ? CHANGE_STEP : -1;
  move(scoreBefore(at), step);
  move(scoreAhead(at), step);
  move(scoreOfWord(at, address), step);
}
