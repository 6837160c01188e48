// A call in an insert is coded as its destination, which is the same wherever the call stands.
// docs/patch-model.md, "Calls".
import { flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { NO_FEATURE } from "@fossildelta/runtime/primitives/feature-layout";
import { load16, load32, store32 } from "@fossildelta/runtime/primitives/memory";
import { decideByFour, featureFor } from "../coder/mixer";
import { isPriming } from "../coder/range-coder";
import * as names from "../contexts";
import {
  ARM_BRANCH,
  ARM64_BRANCH,
  blankCall,
  destinationOf,
  isNear,
  THUMB_BRANCH,
  withDestination,
  X86_DATA,
  x86FieldAfterPair,
} from "../fields";
import { hash } from "../hash";
import { ARM, ARM64, THUMB, X86 } from "../layout";
import { codeDestination } from "./destinations";
import { COPY_MATCH, distanceOf, FOUND_MATCH, lengthOf } from "./match-models";
import { mappedShift } from "./move-map";
import * as piece from "./piece";
import { addressOf, biasOf } from "./regions";
import { recall, UNKNOWN } from "./shifts";
import * as window from "./window";

/** The kind of call that could start at `at`, or 0. */
export function possibleCall(at: i32): i32 {
  const content = piece.content;
  if (content >= X86) {
    const kind = x86FieldAfterPair(content, load16(at - 2));
    return kind > X86_DATA ? 0 : kind;
  }
  const address = piece.addressAt(at);
  if (content === THUMB) return (address & 1) === 0 ? THUMB_BRANCH : 0;
  return (address & 3) !== 0 ? 0 : content === ARM64 ? ARM64_BRANCH : content === ARM ? ARM_BRANCH : 0;
}

function isCall(kind: i32, word: i32): boolean {
  if (kind <= X86_DATA) return isNear(word);
  return withDestination(kind, blankCall(kind), 0, destinationOf(kind, word, 0)) === word;
}

/** Whether the place that a match model follows has such a call. */
function hasCall(match: i32, at: i32, kind: i32): i32 {
  const distance = distanceOf(match);
  return flag(
    distance !== 0 &&
      (piece.content < X86 || possibleCall(at - distance) === kind) &&
      isCall(kind, load32(at - distance)),
  );
}

function wordAt(at: i32): i32 {
  return isPriming() ? load32(at) : window.trueWord(at);
}

/** Codes whether there is a call of this kind at `at`. `recent` holds the last four bytes. */
export function codeIsCall(at: i32, kind: i32, recent: i32): boolean {
  const inCopy = (hasCall(COPY_MATCH, at, kind) << 2) | smaller(lengthOf(COPY_MATCH) >> 2, 3);
  const inFound = (hasCall(FOUND_MATCH, at, kind) << 2) | smaller(lengthOf(FOUND_MATCH) >> 2, 3);
  const byMatches = featureFor(names.CALL_IN_MATCHES, (inCopy << 3) | inFound | (kind << 12));
  const byOrder = featureFor(names.CALL_ORDER_2, recent >>> 16);
  return decideByFour(flag(isCall(kind, wordAt(at))), byMatches, byOrder, NO_FEATURE, NO_FEATURE) !== 0;
}

/** Where the call that a match model follows would lead now, or 0 if neither follows one. */
function guessDestination(at: i32, kind: i32): i32 {
  const match = hasCall(FOUND_MATCH, at, kind) !== 0 ? FOUND_MATCH : COPY_MATCH;
  if (hasCall(match, at, kind) === 0) return 0;
  const from = at - distanceOf(match);
  const old = destinationOf(kind, load32(from), addressOf(from));
  const shift = from < window.sourceEnd ? recall(hash(names.SHIFT_OF_ADDRESS, old)) : 0;
  return (old + (shift === UNKNOWN ? mappedShift(old, biasOf(from)) : shift)) | 0;
}

/** Codes the call at `at`, and returns its destination. */
export function codeCall(at: i32, kind: i32, recent: i32): i32 {
  const address = piece.addressAt(at);
  const given = destinationOf(kind, wordAt(at), address);
  const destination = codeDestination(given, kind, guessDestination(at, kind), address, recent);
  if (!isPriming()) store32(at, withDestination(kind, blankCall(kind), address, destination));
  return destination;
}
