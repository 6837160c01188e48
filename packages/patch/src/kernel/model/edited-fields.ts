// The fields of an edited copy. A field most often leads to the same thing as before, wherever that went, so each
// guess at the thing's shift gives a candidate for the whole word.
// docs/patch-model.md, "The fields of an edited copy".
import { absolute, bitLength, flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { trailingZeros } from "@fossildelta/runtime/primitives/bits";
import { clear, load8, load32, loadWord, store32, storeWord } from "@fossildelta/runtime/primitives/memory";
import { addContext, addFeature, decide, decideByFour, featureFor } from "../coder/mixer";
import { codeFlag, codeNumber, setFlagContexts } from "../coder/numbers";
import * as names from "../contexts";
import {
  ARM64_LOWER,
  ARM64_PAGE,
  destinationOf,
  FIELD_KINDS,
  fieldAt,
  isNear,
  lowerKindFor,
  lowerPartAfter,
  PAGE_BITS,
  WASM_ADDRESS,
  WASM_CALL,
  widthOf,
  withDestination,
  X86_JUMP,
} from "../fields";
import { hash } from "../hash";
import { CANDIDATES, LAST_SHIFTS, RECENT_HITS } from "../layout";
import { codeDestination } from "./destinations";
import { mappedShift } from "./move-map";
import * as piece from "./piece";
import { confidenceIn, narrowKey, recall, remember, UNKNOWN, wideKey } from "./shifts";
import * as window from "./window";

/** The candidates, by where their shift comes from. They are asked for in this order. */
const BY_ADDRESS: i32 = 0;
const BY_MAP: i32 = 1;
const BY_NARROW_RANGE: i32 = 2;
const BY_WIDE_RANGE: i32 = 3;
const BY_LAST_SHIFT: i32 = 4;
const UNCHANGED: i32 = 5;
/** In a set of candidates these tell the most. One more bit, in the place of another, says that none has failed yet. */
const TELLING: i32 = (1 << BY_ADDRESS) | (1 << BY_MAP) | (1 << UNCHANGED);
const FIRST_BIT: i32 = 4;

/** The indices of WebAssembly's functions are shifted left by so much, so that a range holds fewer of them. */
const FUNCTION_SPREAD: i32 = 4;
/** A miss by less than 2^this is coded as a difference, and a larger one as a whole destination. */
const NEAR_MISS_BITS: i32 = 11;
/** A field that reaches less than 2^this far most often stays within its own function. */
const LOCAL_BITS: i32 = 12;

/** Whether the target has a field of the same form where `codeMiss` was last called. */
let isFieldKept: boolean = false;

/** One bit for each of the last fields, set if it equalled no candidate. */
let recentMisses: i32 = 0;
let lastMiss: i32 = 0;
/** Where the lower part of a destination is due, and the destination's upper part in the source and the target. */
export let lowerPlace: i32 = 0;
let lowerKind: i32 = 0;
let oldUpper: i32 = 0;
let newUpper: i32 = 0;

export function resetFields(): void {
  recentMisses = 0;
  lastMiss = 0;
  lowerPlace = 0;
  clear(RECENT_HITS, 4 * FIELD_KINDS);
  clear(LAST_SHIFTS, 4 * FIELD_KINDS);
}

/** @inline */
function candidateAt(index: i32): i32 {
  return loadWord(CANDIDATES + 4 * index);
}

/**
 * Returns the candidate's bit, or 0 if there is no such candidate.
 * @inline
 */
function addCandidate(index: i32, kind: i32, old: i32, address: i32, destination: i32, shift: i32): i32 {
  storeWord(CANDIDATES + 4 * index, withDestination(kind, old, address, (destination + shift) | 0));
  return flag(shift !== UNKNOWN) << index;
}

/** @inline */
function candidatesEqualTo(word: i32): i32 {
  return (
    flag(candidateAt(0) === word) |
    (flag(candidateAt(1) === word) << 1) |
    (flag(candidateAt(2) === word) << 2) |
    (flag(candidateAt(3) === word) << 3) |
    (flag(candidateAt(4) === word) << 4) |
    (flag(candidateAt(5) === word) << 5)
  );
}

/** Asks for each distinct candidate in turn. Returns one bit for each that equals the word, or 0. */
function codeCandidates(
  word: i32,
  kind: i32,
  destination: i32,
  reachBits: i32,
  present: i32,
  confidence: i32,
): i32 {
  const place = piece.place;
  for (let open = present; open !== 0; ) {
    const candidate = candidateAt(trailingZeros(open));
    const agreeing = candidatesEqualTo(candidate) & open;
    const isFirst = flag(open === present);
    const summary = (agreeing & TELLING) | (isFirst * FIRST_BIT);
    const pattern = agreeing | (open << 8) | (present << 16) | (kind << 24) | (confidence << 28);
    const recentHits = loadWord(RECENT_HITS + 4 * kind) & 0x3fff;
    const byAgreement = featureFor(names.CANDIDATE_AGREEMENT, pattern);
    const byHits = featureFor(hash(names.CANDIDATE_RECENT_HITS, recentHits), agreeing | (isFirst << 8));
    const byOpcode = featureFor(names.CANDIDATE_OPCODE, summary | (load32(place - 2) << 16));
    const byDestination = featureFor(
      hash(names.CANDIDATE_DESTINATION, destination),
      summary & ((1 << UNCHANGED) | FIRST_BIT),
    );
    let isRight = flag(word === candidate);
    if (window.rich === 0) isRight = decideByFour(isRight, byAgreement, byHits, byOpcode, byDestination);
    else {
      addFeature(byAgreement, 1);
      addFeature(byHits, 1);
      addFeature(byOpcode, 1);
      addFeature(byDestination, 1);
      addContext(names.CANDIDATE_REACH, summary | (reachBits << 8) | (kind << 16));
      addContext(hash(names.CANDIDATE_DESTINATION_PAGE, destination >> 8), summary);
      addContext(
        names.CANDIDATE_RECENT_MISSES,
        summary | (recentMisses << 24) | (smaller(bitLength(piece.end - place), 10) << 8),
      );
      isRight = decide(isRight);
    }
    if (isRight !== 0) return agreeing;
    open &= ~agreeing;
  }
  return 0;
}

/** Codes a word that equals no candidate, and returns it. It sets `isFieldKept`, without which the result means nothing. */
function codeMiss(word: i32, kind: i32, old: i32, reachBits: i32, present: i32): i32 {
  const place = piece.place;
  const address = piece.addressAt(place);
  const surest = present & ((1 << BY_MAP) | (1 << BY_NARROW_RANGE));
  const isLocal = reachBits < LOCAL_BITS && kind < ARM64_LOWER;
  const guess = destinationOf(
    kind,
    isLocal ? old : candidateAt(trailingZeros(surest !== 0 ? surest : present)),
    address,
  );
  const unitBits = kind === ARM64_PAGE ? PAGE_BITS : 0;
  let actual = destinationOf(kind, word, address);
  const error = ((actual - guess) | 0) >> unitBits;
  setFlagContexts(kind + 16 * reachBits, kind + 16 * present, kind + 16 * load8(place - 2));
  const isKept =
    withDestination(kind, old, address, actual) === word &&
    (kind > X86_JUMP || isNear((actual - address) | 0));
  isFieldKept = codeFlag(flag(isKept), names.MISS_FORM, 0) !== 0;
  if (!isFieldKept) return 0;
  if (codeFlag(flag(absolute(error) >>> NEAR_MISS_BITS === 0), names.MISS_FORM, 1) !== 0) {
    const sign = 1 - 2 * codeFlag(flag(error < 0), names.MISS_FORM, 2);
    setFlagContexts(kind + 16 * reachBits, kind, hash(lastMiss, sign));
    lastMiss = sign * codeNumber(absolute(error), names.MISS_SIZE);
    actual = (guess + (lastMiss << unitBits)) | 0;
  } else actual = codeDestination(actual, kind, guess, address, load32(place - 4));
  return withDestination(kind, old, address, actual);
}

/** Codes the field at `place`, if the copy has one there and the target keeps its form. Returns its width, or 0. */
export function codeField(): i32 {
  const place = piece.place;
  const from = place - piece.distance;
  const oldAddress = piece.oldAddressAt(place);
  const isLower = place === lowerPlace;
  const kind = isLower ? lowerKind : fieldAt(piece.content, from, oldAddress);
  if (kind === 0) return 0;
  const width = widthOf(kind, load32(from));
  if (place + width > piece.end) return 0;
  const mask = -1 >>> (32 - 8 * width);
  const old = load32(from) & mask;
  const address = piece.addressAt(place);
  const upper = isLower ? newUpper : 0;
  let destination = (destinationOf(kind, old, oldAddress) + (isLower ? oldUpper : 0)) | 0;
  const lower = lowerPartAfter(kind, from);
  if (lower !== 0) {
    oldUpper = destination;
    destination = (destination + destinationOf(lowerKindFor(kind), load32(from + lower), 0)) | 0;
  }

  const isFromSource = from < window.sourceEnd;
  const space = kind === WASM_CALL ? names.FUNCTION_SPACE : 0;
  const value = kind === WASM_CALL ? destination << FUNCTION_SPREAD : destination;
  const exactKey = hash(names.SHIFT_OF_ADDRESS + space, value);
  const narrow = narrowKey(space, value);
  const wide = wideKey(space, value);
  const base = (destination - upper) | 0;
  const mapped = !isFromSource ? 0 : kind < WASM_ADDRESS ? mappedShift(destination, piece.bias) : UNKNOWN;
  let present = addCandidate(BY_MAP, kind, old, address, base, mapped) | (1 << UNCHANGED);
  present |= addCandidate(BY_LAST_SHIFT, kind, old, address, base, loadWord(LAST_SHIFTS + 4 * kind));
  storeWord(CANDIDATES + 4 * UNCHANGED, old);
  if (isFromSource) {
    present |= addCandidate(BY_ADDRESS, kind, old, address, base, recall(exactKey));
    present |= addCandidate(BY_NARROW_RANGE, kind, old, address, base, recall(narrow));
    present |= addCandidate(BY_WIDE_RANGE, kind, old, address, base, recall(wide));
  }

  let word = window.trueWord(place) & mask;
  const reachBits = bitLength(absolute((destination - (kind < ARM64_LOWER ? oldAddress : 0)) | 0));
  const hits = codeCandidates(
    word,
    kind,
    destination,
    reachBits,
    present,
    isFromSource ? confidenceIn(exactKey) : 0,
  );
  storeWord(RECENT_HITS + 4 * kind, (loadWord(RECENT_HITS + 4 * kind) << 7) | hits);
  recentMisses = (recentMisses << 1) | flag(hits === 0);
  if (hits !== 0) word = candidateAt(trailingZeros(hits));
  else {
    word = codeMiss(word, kind, old, reachBits, present);
    if (!isFieldKept) return 0;
  }
  store32(place, word | (load32(place) & ~mask));

  const actual = (destinationOf(kind, word, address) + upper) | 0;
  if (lower !== 0) {
    lowerPlace = place + lower;
    lowerKind = lowerKindFor(kind);
    newUpper = actual;
    return width;
  }
  const shift = (actual - destination) | 0;
  if (isFromSource) {
    remember(exactKey, shift);
    remember(narrow, shift);
    remember(wide, shift);
  }
  if (word !== old) storeWord(LAST_SHIFTS + 4 * kind, shift);
  return width;
}
