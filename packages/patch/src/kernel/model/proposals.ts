// Guesses at how a word of an edited copy has changed, for words that are not known to be fields. A proposal that has
// foreseen a change stays for the rest of its word. The others are made anew at each byte.
import { flag } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load8, load32, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { PROPOSALS } from "../layout";
import { mappedShift, recall, remember, trust, UNKNOWN } from "./moves";
import { bias, distance, oldSkew, place, skew } from "./piece";
import { learnShift, NARROW, NARROW_BITS, WIDE, WIDE_BITS } from "./pointers";
import { rich, sourceEnd } from "./window";

/** The bytes that are proposed, the next one lowest. */
export const PROPOSED: i32 = 0;
/** 0 if there is no proposal. Otherwise 1, plus 2 times its trust, plus 8 times the bytes that it has got right. */
export const STANDING: i32 = 4;
/** One bit for each of the last changes that it was or was not right about. */
export const RECORD: i32 = 8;
/** The place at which the proposal is kept and not made anew, or 0. */
const STAYS: i32 = 12;
export const PROPOSAL_BYTES: i32 = 16;

/** The word is an address that moves as those near it did. */
const NEARBY: i32 = PROPOSALS;
/** It continues the series of the words above it in a table's column. */
const COLUMN: i32 = PROPOSALS + 16;
/** It changes as the last time that its first two bytes did, or the two bytes around its first. */
const PAIR: i32 = PROPOSALS + 32;
const SURROUNDED: i32 = PROPOSALS + 48;
/** It changes by as much as the word before the last one did. */
const ALTERNATE: i32 = PROPOSALS + 64;
/** The rich model has three more: an address and a distance that move as the map says, and the last word's change. */
const MAPPED: i32 = PROPOSALS + 80;
const RELATIVE: i32 = PROPOSALS + 96;
const REPEATED: i32 = PROPOSALS + 112;

export let proposalsEnd: i32 = 0;
export let lastShift: i32 = 0;
let earlierShift: i32 = 0;

export function resetProposals(): void {
  lastShift = 0;
  earlierShift = 0;
  proposalsEnd = rich !== 0 ? REPEATED + PROPOSAL_BYTES : MAPPED;
  clear(PROPOSALS, proposalsEnd - PROPOSALS);
}

function propose(proposal: i32, word: i32, shift: i32, sureness: i32): void {
  if (loadWord(proposal + STAYS) === place) return;
  storeWord(proposal + PROPOSED, (word + shift) | 0);
  storeWord(proposal + STANDING, shift === UNKNOWN ? 0 : 1 + 2 * sureness);
}

/** `old` is the word that the copy has at `place`, and `stride` a guess at the size of a table's records. */
export function makeProposals(old: i32, stride: i32): void {
  const address = (place + oldSkew) | 0;
  const aligned = flag((address & 3) === 0);
  const wide = recall(WIDE, old >> WIDE_BITS);
  const wideTrust = trust;
  const narrow = recall(NARROW, old >> NARROW_BITS);
  const isNarrow = narrow !== UNKNOWN && trust >= wideTrust;
  propose(NEARBY, old, isNarrow ? narrow : wide, 2 * flag(narrow === wide) + flag(trust + wideTrust > 0));
  const above = load32(place - stride);
  propose(COLUMN, above, stride < 2 ? UNKNOWN : (above - load32(place - 2 * stride)) | 0, aligned);
  propose(PAIR, old, recall(230, old & 0xffff), trust);
  propose(SURROUNDED, old, recall(231, (old & 0xff00) | load8(place - distance - 1)), trust);
  propose(ALTERNATE, old, earlierShift, aligned + 2 * flag(lastShift === earlierShift));
  if (rich === 0) return;
  const isMoved = place - distance < sourceEnd;
  propose(MAPPED, old, isMoved && old >>> 12 !== 0 ? mappedShift(old, bias) : UNKNOWN, aligned);
  const shift = aligned === 0 || old === 0 ? UNKNOWN : isMoved ? mappedShift((address + old) | 0, bias) : 0;
  propose(RELATIVE, old, shift === UNKNOWN ? shift : (shift + oldSkew - skew) | 0, flag(old < 0));
  propose(REPEATED, old, lastShift, flag(lastShift === earlierShift) + 2 * aligned);
}

/** Tells the proposals what the byte at `place` has become. */
export function judgeProposals(old: i32, byte: i32): void {
  for (let proposal = PROPOSALS; proposal < proposalsEnd; proposal += PROPOSAL_BYTES) {
    let standing = loadWord(proposal + STANDING);
    if (standing === 0 || (byte === old && standing < 8)) continue;
    const proposed = loadWord(proposal + PROPOSED);
    const error = ((byte - proposed) << 24) >> 24;
    if (byte !== old) storeWord(proposal + RECORD, (loadWord(proposal + RECORD) << 1) | flag(error === 0));
    // One that is nearly right about a word's first byte is most likely right about the higher ones.
    if (error !== 0 && standing < 8 && (proposal <= COLUMN || proposal >= MAPPED)) standing = 7;
    else if (error !== 0 || standing >= (proposal === PAIR ? 8 : 24)) continue;
    storeWord(proposal + PROPOSED, (proposed + error) >> 8);
    storeWord(proposal + STANDING, standing + 8);
    storeWord(proposal + STAYS, place + 1);
  }
}

/** Learns from the words that end with the byte at `place`. `changes` has a bit for each byte up to it. */
export function learnChanges(changes: i32): void {
  const old = load32(place - distance - 3);
  const word = load32(place - 3);
  if ((changes & 2) !== 0) {
    const shift = (word >>> 16) - (old >>> 16);
    remember(230, old >>> 16, shift);
    remember(231, ((old >>> 16) & 0xff00) | ((old >> 8) & 255), shift);
  }
  if ((changes & 8) !== 0 && ((changes & 16) === 0 || ((place + oldSkew) & 3) === 3)) {
    earlierShift = lastShift;
    lastShift = (word - old) | 0;
    learnShift(0, old, lastShift);
  }
}
