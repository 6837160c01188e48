// The fields of an edited copy. A field most often leads to the same thing as before, wherever that went, so each
// guess at the thing's shift gives a candidate for the whole word.

import { absolute, bitLength, flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load8, load32, loadWord, store32, storeWord } from "@fossildelta/runtime/primitives/memory";
import {
  ARM64_LOWER,
  ARM64_PAGE,
  destinationOf,
  fieldAt,
  isNear,
  lowerPartAfter,
  WASM_ADDRESS,
  WASM_CALL,
  widthOf,
  withDestination,
  X86_JUMP,
} from "../fields";
import { hash } from "../hash";
import { ADDRESS_BYTE, CANDIDATES, LUCK } from "../layout";
import { addExpectation, addHistory, codeByte, decide, use } from "./evidence";
import { mappedShift, recall, remember, trust, UNKNOWN } from "./moves";
import { bias, content, distance, end, oldSkew, place, skew } from "./piece";
import { rich, sourceEnd, trueWord } from "./window";

/** The names under which shifts are remembered: for one address, and for two ranges around it. */
export const EXACT: i32 = 200;
export const NARROW: i32 = 201;
export const WIDE: i32 = 202;
export const NARROW_BITS: i32 = 7;
export const WIDE_BITS: i32 = 12;
/** WebAssembly's functions are counted apart from its addresses, and spread out so that a range holds fewer. */
const FUNCTION_SPACE: i32 = 10;
const FUNCTION_SPREAD: i32 = 4;
/** A miss by less than 2^this is coded as a difference, and a larger one as a whole destination. */
const NEAR_MISS_BITS: i32 = 11;
/** A field that reaches less than 2^this far most often stays within its own function. */
const LOCAL_BITS: i32 = 12;
/** Candidates 0 to 3 come from the memories and the map, 4 from the last shift, and 5 is the word unchanged. */
const CANDIDATE_COUNT: i32 = 6;

let lastDestination: i32 = 0;
/** Where the lower part of a destination is due, and the destination's upper part in the source and the target. */
export let lowerPlace: i32 = 0;
let lowerKind: i32 = 0;
let oldUpper: i32 = 0;
let newUpper: i32 = 0;
/** One bit for each candidate that there is, and the trust in the first. */
let present: i32 = 0;
let exactTrust: i32 = 0;

export function resetPointers(): void {
  lastDestination = 0;
  lowerPlace = 0;
  clear(LUCK, 128);
}

/** Codes a destination in full, highest byte first, so that frequent ones become cheap. */
export function codeDestination(destination: i32, kind: i32, guess: i32, address: i32, before: i32): i32 {
  let known: i32 = 0;
  for (let shift: i32 = 24; shift >= 0; shift -= 8) {
    const prefix = hash(known, 16 * shift + kind);
    addHistory(210, prefix);
    addHistory(prefix, lastDestination);
    addHistory(prefix + 1, before);
    expectPart(guess, known, shift, 213 + 4 * kind);
    expectPart(address, known, shift, 214 + 4 * kind);
    expectPart(lastDestination, known, shift, 215 + 4 * kind);
    known = (known << 8) | codeByte((destination >> shift) & 255, ADDRESS_BYTE);
  }
  lastDestination = known;
  return known;
}

function expectPart(expected: i32, known: i32, shift: i32, name: i32): void {
  addExpectation(
    (expected >> shift) & 255,
    name + 1000,
    2 * shift + flag((expected >>> shift) >>> 8 === known),
  );
}

export function learnShift(space: i32, destination: i32, shift: i32): void {
  remember(NARROW + space, destination >> NARROW_BITS, shift);
  remember(WIDE + space, destination >> WIDE_BITS, shift);
}

function addCandidate(index: i32, kind: i32, word: i32, destination: i32, shift: i32): void {
  if (shift === UNKNOWN) return;
  present |= 1 << index;
  storeWord(
    CANDIDATES + 4 * index,
    withDestination(
      kind,
      word,
      (place + skew) | 0,
      (destination + shift - (place === lowerPlace ? newUpper : 0)) | 0,
    ),
  );
}

/** Asks for each distinct candidate in turn. Returns one bit for each that equals the word, or 0. */
function codeCandidates(word: i32, kind: i32, destination: i32, span: i32): i32 {
  const luck = loadWord(LUCK + 4 * kind);
  for (let open = present, index: i32 = 0; open !== 0; index++) {
    if (((open >> index) & 1) === 0) continue;
    const candidate = loadWord(CANDIDATES + 4 * index);
    let agreeing: i32 = 0;
    for (let other = index; other < CANDIDATE_COUNT; other++)
      agreeing |= flag(loadWord(CANDIDATES + 4 * other) === candidate) << other;
    agreeing &= open;
    const pattern = agreeing | (open << 8);
    const short = (agreeing & 35) | (flag(open === present) << 2);
    use(220, pattern | (present << 16) | (kind << 24) | (exactTrust << 28));
    use(hash(222, luck & 0x3fff), agreeing | (flag(open === present) << 8));
    use(223, short | (load32(place - 2) << 16));
    use(hash(226, destination), short & 36);
    if (rich !== 0) {
      use(224, short | (span << 8) | (kind << 16));
      use(hash(225, destination >> 8), short);
      use(227, short | (loadWord(LUCK) << 24) | (smaller(bitLength(end - place), 10) << 8));
    }
    if (decide(flag(word === candidate)) !== 0) return agreeing;
    open &= ~agreeing;
  }
  return 0;
}

/** Codes the field at `place`, if the copy has one there and the target keeps its form. Returns its width, or 0. */
export function codePointer(): i32 {
  const from = place - distance;
  const oldAddress = (place + oldSkew) | 0;
  const kind = place === lowerPlace ? lowerKind : fieldAt(content, from, oldAddress);
  if (kind === 0) return 0;
  const width = widthOf(kind, load32(from));
  if (place + width > end) return 0;
  const mask = -1 >>> (32 - 8 * width);
  const old = load32(from) & mask;
  const address = (place + skew) | 0;
  const isLower = place === lowerPlace;
  let destination = (destinationOf(kind, old, oldAddress) + (isLower ? oldUpper : 0)) | 0;
  const lower = kind >> 1 === ARM64_PAGE >> 1 ? lowerPartAfter(kind, from) : 0;
  if (lower !== 0) {
    oldUpper = destination;
    destination = (destination + destinationOf(kind + 2, load32(from + lower), 0)) | 0;
  }

  const isMoved = from < sourceEnd;
  const space = kind === WASM_CALL ? FUNCTION_SPACE : 0;
  const key = kind === WASM_CALL ? destination << FUNCTION_SPREAD : destination;
  const mapped = !isMoved ? 0 : kind < WASM_ADDRESS ? mappedShift(destination, bias) : UNKNOWN;
  present = 0;
  exactTrust = 0;
  addCandidate(1, kind, old, destination, mapped);
  if (isMoved) {
    addCandidate(0, kind, old, destination, recall(EXACT + space, key));
    exactTrust = trust;
    addCandidate(2, kind, old, destination, recall(NARROW + space, key >> NARROW_BITS));
    addCandidate(3, kind, old, destination, recall(WIDE + space, key >> WIDE_BITS));
  }
  addCandidate(4, kind, old, destination, loadWord(LUCK + 64 + 4 * kind));
  present |= 32;
  storeWord(CANDIDATES + 20, old);

  let word = trueWord(place) & mask;
  const span = bitLength(absolute((destination - (kind < ARM64_LOWER ? oldAddress : 0)) | 0));
  const hits = codeCandidates(word, kind, destination, span);
  storeWord(LUCK + 4 * kind, (loadWord(LUCK + 4 * kind) << 7) | hits);
  storeWord(LUCK, (loadWord(LUCK) << 1) | flag(hits === 0));
  const upper = isLower ? newUpper : 0;
  if (hits !== 0) word = loadWord(CANDIDATES + 4 * (bitLength(hits) - 1));
  else {
    let actual = destinationOf(kind, word, address);
    const best = present & 6;
    const guess = destinationOf(
      kind,
      loadWord(
        CANDIDATES +
          4 *
            (span < LOCAL_BITS && kind < ARM64_LOWER
              ? 5
              : bitLength(best !== 0 ? best & -best : present & -present) - 1),
      ),
      address,
    );
    const error = ((actual - guess) | 0) >> (kind === ARM64_PAGE ? 12 : 0);
    coder.setContexts(kind + 16 * span, kind + 16 * present, kind + 16 * load8(place - 2));
    const isKept =
      withDestination(kind, old, address, actual) === word &&
      (kind > X86_JUMP || isNear((actual - address) | 0));
    if (coder.codeFlag(flag(isKept), 30, 0) === 0) return 0;
    if (coder.codeFlag(flag(absolute(error) >>> NEAR_MISS_BITS === 0), 30, 1) !== 0) {
      const sign = 1 - 2 * coder.codeFlag(flag(error < 0), 30, 2);
      coder.setContexts(kind + 16 * span, kind, hash(loadWord(LUCK + 64), sign));
      const size = sign * coder.codeNumber(absolute(error), 32);
      storeWord(LUCK + 64, size);
      actual = (guess + (size << (kind === ARM64_PAGE ? 12 : 0))) | 0;
    } else {
      actual = codeDestination(actual, kind, guess, address, load32(place - 4));
    }
    word = withDestination(kind, old, address, actual);
  }
  store32(place, word | (load32(place) & ~mask));

  const reached = (destinationOf(kind, word, address) + upper) | 0;
  if (lower !== 0) {
    lowerPlace = place + lower;
    lowerKind = kind + 2;
    newUpper = reached;
  } else {
    const shift = (reached - destination) | 0;
    if (isMoved) {
      remember(EXACT + space, key, shift);
      learnShift(space, key, shift);
    }
    if (word !== old) storeWord(LUCK + 64 + 4 * kind, shift);
  }
  return width;
}
