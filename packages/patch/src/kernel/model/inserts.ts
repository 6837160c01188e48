// Inserted bytes, predicted from the bytes before them and from the match models.
// docs/patch-model.md, "Inserts".
import { larger } from "@fossildelta/runtime/primitives/arithmetic";
import { load8, store8 } from "@fossildelta/runtime/primitives/memory";
import { addHistory, codeByte } from "../coder/bytes";
import { isPriming, setPriming } from "../coder/range-coder";
import * as names from "../contexts";
import { hash } from "../hash";
import { TEXT, X86 } from "../layout";
import { codeCall, codeIsCall, possibleCall } from "./calls";
import { addMatchPredictions, findMatch, indexUpTo, restartMatches, updateMatches } from "./match-models";
import * as piece from "./piece";
import * as window from "./window";

/** The contexts are made anew from so many bytes before an insert. Text needs more, for the word that it is in. */
const TEXT_RESUME_BYTES: i32 = 24;
const OTHER_RESUME_BYTES: i32 = 8;
/** After a call on ARM, the contexts see this as its last byte. It is the opcode of ARM64's call. */
const CALL_MARK: i32 = 0x94;
/** Which of the last four bytes a sparse context has. The last byte is the highest. */
const LAST_AND_THIRD: i32 = 0xff00ff00 | 0;
const SECOND: i32 = 0x00ff0000;
const SECOND_AND_THIRD: i32 = 0x00ffff00;
const FOURTH: i32 = 0x000000ff;
const LAST_AND_FOURTH: i32 = 0xff0000ff | 0;
const NIBBLES: i32 = 0xf0f0f0f0 | 0;

/** The last four bytes and the four before them, the last one highest, and a hash of the letters that they end in. */
let recent: i32 = 0;
let older: i32 = 0;
let letters: i32 = 0;
let start: i32 = 0;
/** The model is primed with up to this many bytes before each insert. It has learnt the target up to `learnt`. */
let primingBytes: i32 = 0;
let learnt: i32 = 0;

export function resetInserts(primingBits: i32): void {
  primingBytes = (1 << primingBits) - 1;
  learnt = window.targetStart;
}

/** @inline */
function pushByte(byte: i32): void {
  older = (older >>> 8) | (recent << 24);
  recent = (recent >>> 8) | (byte << 24);
  const lowerCase = byte | 32;
  letters = (lowerCase >= 97 && lowerCase <= 122) || byte > 127 ? hash(letters + 1, lowerCase) : 0;
}

function resumeAt(at: i32): void {
  letters = 0;
  for (
    let before = at - (piece.content === TEXT ? TEXT_RESUME_BYTES : OTHER_RESUME_BYTES);
    before < at;
    before++
  )
    pushByte(load8(before));
}

/** The contexts see a call as one byte of its destination, which is the same in every call of that function. */
function pushCall(destination: i32): void {
  if (piece.content >= X86) pushByte((destination >> 4) & 255);
  else {
    pushByte((destination >> 2) & 255);
    pushByte(0);
    pushByte(0);
    pushByte(CALL_MARK);
  }
}

function addInsertContexts(at: i32): void {
  const isText = piece.content === TEXT;
  const isX86 = piece.content >= X86;
  const phase = isText || isX86 ? 0 : piece.addressAt(at) & 3;
  addHistory(names.ORDER_1, (recent >>> 24) | (phase << 8));
  addHistory(names.ORDER_2, (recent >>> 16) | (phase << 16));
  if (isText) addHistory(names.ORDER_3, recent >>> 8);
  const sparse = isX86 ? recent & LAST_AND_THIRD : (recent & SECOND) | (older & 255) | (phase << 8);
  addHistory(names.WORD_OR_SPARSE, isText ? hash(letters, recent >>> 24) : sparse);
  if (window.rich === 0) return;
  addHistory(names.ORDER_0, phase);
  addHistory(names.UPPER_NIBBLES, (recent & NIBBLES) | phase);
  const wide = isX86
    ? recent & SECOND_AND_THIRD
    : (recent & (phase === 0 ? FOURTH : LAST_AND_FOURTH)) | (phase << 8);
  addHistory(names.ORDER_5_OR_SPARSE, isText ? hash(recent, older >>> 24) : wide);
}

/** Codes or learns the byte or the call at `at`, and returns its length. */
function codeInserted(at: i32, limit: i32): i32 {
  const isKnown = isPriming();
  if (!isKnown) findMatch(at);
  const kind = at + 4 <= limit ? possibleCall(at) : 0;
  if (kind !== 0 && codeIsCall(at, kind, recent)) {
    pushCall(codeCall(at, kind, recent));
    return 4;
  }
  addInsertContexts(at);
  const matched = isKnown ? -1 : addMatchPredictions(at, at - start);
  addHistory(names.MATCHED_BYTE, matched);
  const byte = codeByte(isKnown ? load8(at) : window.trueByte(at), names.INSERTED_BYTE);
  store8(at, byte);
  if (!isKnown) updateMatches(at);
  pushByte(byte);
  return 1;
}

/** Learns from bytes that are known already, as if they had been inserted. */
function prime(from: i32, to: i32): void {
  restartMatches(0);
  resumeAt(from);
  setPriming(true);
  for (let at = from; at < to; ) at += codeInserted(at, to);
  setPriming(false);
}

export function beginInsert(): void {
  start = piece.place;
  indexUpTo(start);
  if (primingBytes !== 0) prime(larger(learnt, start - primingBytes), start);
  resumeAt(start);
  restartMatches(piece.distance);
  learnt = piece.end;
}

export function codeInsert(): void {
  piece.advance(codeInserted(piece.place, piece.end));
}
