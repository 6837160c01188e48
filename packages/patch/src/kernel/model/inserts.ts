// Inserted bytes, predicted from the bytes before them and from the matchers. A call is coded as its destination,
// which is the same wherever the call stands.

import { flag, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { load8, load32, loadWord, store8, store32 } from "@fossildelta/runtime/primitives/memory";
import {
  ARM_BRANCH,
  ARM64_BRANCH,
  destinationOf,
  isNear,
  THUMB_BRANCH,
  withDestination,
  X86_DATA,
  x86FieldAfter,
} from "../fields";
import { hash } from "../hash";
import { ARM, ARM64, INSERTED_BYTE, MATCHERS, REGION_BIAS, TEXT, THUMB, X86 } from "../layout";
import { addExpectation, addHistory, codeByte, decide, use } from "./evidence";
import {
  findMatch,
  follow,
  indexUpTo,
  judgeMatchers,
  MATCH_DISTANCE,
  MATCH_LENGTH,
  MATCH_MISSES,
  MATCHER_BYTES,
  MATCHERS_END,
} from "./matchers";
import { addressOf, mappedShift, recall, regionOf, UNKNOWN } from "./moves";
import { advance, content, distance, end, place, skew } from "./piece";
import { codeDestination, EXACT } from "./pointers";
import { lead, rich, sourceEnd, targetStart, trueByte, trueWord } from "./window";

/** The last eight bytes, the last one highest, and a hash of the letters that they end in. */
let recent: i32 = 0;
let older: i32 = 0;
let word: i32 = 0;
/** While this is set, bytes are learnt from but not coded. */
let isTraining = false;
let start: i32 = 0;
/** How far the model has learnt from the target. */
let learnt: i32 = 0;

export function resetInserts(): void {
  learnt = targetStart;
}

function pushByte(byte: i32): void {
  older = (older >>> 8) | (recent << 24);
  recent = (recent >>> 8) | (byte << 24);
  word = ((byte | 32) - 97) >>> 0 < 26 || byte > 127 ? hash(word + 1, byte | 32) : 0;
}

function resumeAt(at: i32): void {
  word = 0;
  for (let before = at - (content === TEXT ? 24 : 8); before < at; before++) pushByte(load8(before));
}

function addContexts(at: i32): void {
  const isText = content === TEXT;
  const phase = isText || content >= X86 ? 0 : (at + skew) & 3;
  addHistory(501, (recent >>> 24) | (phase << 8));
  addHistory(502, (recent >>> 16) | (phase << 16));
  if (isText) {
    addHistory(503, recent >>> 8);
    addHistory(506, hash(word, recent >>> 24));
  } else
    addHistory(
      506,
      content >= X86 ? recent & 0xff00ff00 : (recent & 0x00ff0000) | (older & 255) | (phase << 8),
    );
  if (rich === 0) return;
  addHistory(514, phase);
  addHistory(509, (recent & 0xf0f0f0f0) | phase);
  addHistory(
    505,
    isText
      ? hash(recent, older >>> 24)
      : content >= X86
        ? recent & 0x00ffff00
        : (recent & (phase === 0 ? 255 : 0xff0000ff)) | (phase << 8),
  );
}

function addMatches(at: i32): void {
  let expected: i32 = 0;
  for (let matcher = MATCHERS; matcher < MATCHERS_END; matcher += MATCHER_BYTES) {
    const behind = loadWord(matcher + MATCH_DISTANCE);
    const length = loadWord(matcher + MATCH_LENGTH);
    const byte = behind === 0 ? 512 : load8(at - behind);
    const age = matcher === MATCHERS ? smaller(at - start, 3) : flag(at === start);
    addExpectation(
      byte,
      520 + matcher - MATCHERS,
      (length < 8 ? length : 6 + (length >> 2)) |
        ((loadWord(matcher + MATCH_MISSES) & 63) << 4) |
        (age << 10),
    );
    if (behind !== 0 && (matcher === MATCHERS || length > 0))
      expected = byte | (smaller(length, 3) << 8) | (age << 10);
  }
  addHistory(516, expected);
}

/** The kind of call that could start at `at`. */
function possibleCall(at: i32): i32 {
  if (content >= X86) {
    const kind = x86FieldAfter(content, at);
    return kind > X86_DATA ? 0 : kind;
  }
  if (content === THUMB) return ((at + skew) & 1) === 0 ? THUMB_BRANCH : 0;
  return ((at + skew) & 3) !== 0 ? 0 : content === ARM64 ? ARM64_BRANCH : content === ARM ? ARM_BRANCH : 0;
}

/** A call of that kind with no destination. */
function blankCall(kind: i32): i32 {
  return kind === ARM64_BRANCH ? 0x94000000 | 0 : kind === ARM_BRANCH ? 0xeb000000 | 0 : 0xf800f000 | 0;
}

function isCall(kind: i32, bits: i32): boolean {
  return kind <= X86_DATA
    ? isNear(bits)
    : withDestination(kind, blankCall(kind), 0, destinationOf(kind, bits, 0)) === bits;
}

/** Codes the call at `at`, if there is one. */
function codeCall(at: i32, kind: i32): boolean {
  const bits = isTraining ? load32(at) : trueWord(at);
  let from: i32 = 0;
  let calls: i32 = 0;
  for (let matcher = MATCHERS; matcher < MATCHERS_END; matcher += MATCHER_BYTES) {
    const behind = loadWord(matcher + MATCH_DISTANCE);
    const agrees =
      behind !== 0 &&
      possibleCall(at - (content >= X86 ? behind : 0)) === kind &&
      isCall(kind, load32(at - behind));
    calls = (calls << 3) | (flag(agrees) << 2) | smaller(loadWord(matcher + MATCH_LENGTH) >> 2, 3);
    if (agrees) from = at - behind;
  }
  use(530, calls | (kind << 12));
  use(531, recent >>> 16);
  if (decide(flag(isCall(kind, bits))) === 0) return false;
  const address = (at + skew) | 0;
  let guess: i32 = 0;
  if (from !== 0) {
    guess = destinationOf(kind, load32(from), addressOf(from));
    let shift = from < sourceEnd ? recall(EXACT, guess) : 0;
    if (shift === UNKNOWN) shift = mappedShift(guess, loadWord(regionOf(from) + REGION_BIAS));
    guess = (guess + shift) | 0;
  }
  let destination = destinationOf(kind, bits, address);
  destination = codeDestination(destination, kind, guess, address, recent);
  if (!isTraining) store32(at, withDestination(kind, blankCall(kind), address, destination));
  if (content < X86)
    for (let shift: i32 = 0; shift < 24; shift += 8) pushByte(shift === 0 ? (destination >> 2) & 255 : 0);
  pushByte(content >= X86 ? (destination >> 4) & 255 : 0x94);
  return true;
}

/** Codes or learns the byte or the call at `at`, and returns its length. */
function codeNew(at: i32, limit: i32): i32 {
  if (!isTraining) findMatch(at);
  const kind = at + 4 <= limit ? possibleCall(at) : 0;
  if (kind !== 0 && codeCall(at, kind)) return 4;
  addContexts(at);
  if (isTraining) addHistory(516, -1);
  else addMatches(at);
  const byte = codeByte(isTraining ? load8(at) : trueByte(at), INSERTED_BYTE);
  store8(at, byte);
  if (!isTraining) judgeMatchers(at);
  pushByte(byte);
  return 1;
}

function learn(from: i32, to: i32): void {
  follow(0);
  resumeAt(from);
  isTraining = true;
  coder.setTraining(true);
  for (let at = from; at < to; ) at += codeNew(at, to);
  isTraining = false;
  coder.setTraining(false);
}

export function beginInsert(): void {
  start = place;
  indexUpTo(place);
  if (lead !== 0) learn(larger(learnt, place - lead), place);
  resumeAt(place);
  follow(distance);
  learnt = end;
}

export function codeInsert(): void {
  advance(codeNew(place, end));
}
