// The search of levels `fast` and `default`. A match's diagonal is its source address minus its target address. Each
// round looks just past the last copy: first along the diagonal of the last long copy, which is where the source
// resumes after a replacement, then in the index. The best match is grown both ways and offered to the copy stack,
// which prices it exactly.
import { larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply, trailingZeros } from "@fossildelta/runtime/primitives/bits";
import {
  clearMargins,
  glanceBackward,
  glanceForward,
  runBackward,
  runForward,
  skipUnequal,
} from "@fossildelta/runtime/primitives/compare";
import { loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { COPY_DIAGONAL, offerMatch, storeCopy } from "./copy-stack";
import { digits } from "./digits";
import {
  BURST,
  DENSE,
  inUse,
  LONG,
  LONG_KEY,
  offsetOf,
  probe,
  SHORT_KEY,
  SPARSE,
  source,
  sourceEnd,
  strideBits,
  useLongKeys,
  useShortKeys,
} from "./source-index";

/** The cheapest copy takes four bytes. */
const MIN_MATCH: i32 = 5;
/** A match this long is taken for real rather than chance, and ends a round. */
const TRUSTED_MATCH: i32 = 32;
/** Candidates are ranked by at most this many bytes ahead, and by what one glance sees behind. */
const RANKED_LENGTH: i32 = 65536;
/** A rank exceeds the bytes that match ahead by at most this much. The remainder need not be compared again. */
const SURE_MARGIN: i32 = 64;
/**
 * A match may grow backwards over this many bytes that are already copied, plus four for each new byte that it covers.
 * The limit keeps the total work linear.
 */
const BACKTRACK: i32 = 4096;
/** How far a changed number or name tends to shift what follows it. */
const NEAR_SHIFT: i32 = 3;
/**
 * Even while a diagonal keeps matching, the index is asked for a better match about once in this many bytes. That is
 * called a second opinion.
 */
const OPINION_SPACING: i32 = 256;
/** While long keys bring nothing, the wait for their next try doubles, up to this many times the first. */
const MAX_BACKOFF: i32 = 4;
/** If long keys extend the copies by this many bytes, they have found a missed match, and are soon tried again. */
const LONG_GAIN: i32 = 256;
const PATIENCE_AFTER_GAIN: i32 = 4;
/** The most that one second opinion adds to `suspicion`. */
const MAX_SUSPICION_STEP: i32 = 24;
/** Below this much luck no source gets a dense table, since a few short matches do not pay for one. */
const MIN_LUCK: i32 = 256;
/** In a probe's result: the first entry of each bucket, and the other three of the first bucket. */
const FIRST_WAYS: i32 = 0x11111111;
const LATER_WAYS: i32 = 0b1110;

let overlap: i32 = 0;
let maxSkip: i32 = 0;
let skipShift: i32 = 0;
let minPatience: i32 = 0;
let crowdDoubt: i32 = 0;
let diagonalMatch: i32 = 0;
let luckyWorth: i32 = 0;
let luckStep: i32 = 0;
let offsetFloor: i32 = 0;

let target: i32 = 0;
let targetEnd: i32 = 0;
let bottom: i32 = 0;
let top: i32 = 0;
/** The end of the top copy. */
let covered: i32 = 0;
let diagonal: i32 = 0;
/** The bytes up to here have had their share of second opinions. */
let consulted: i32 = 0;
/** Grows with each sign that one long match is being missed. At `patience`, long keys are tried. */
let doubt: i32 = 0;
let patience: i32 = 0;
/** Grows with each call for a table that is not in use. The table is filled once that seems worth its cost. */
let suspicion: i32 = 0;
/** Grows with each match so short that the samples met it by chance. A denser table would find its like. */
let luck: i32 = 0;

/** Starts a target. `Effort` explains the arguments. Offsets are priced as if they were at least `lowestOffset`. */
export function setEffort(
  overlapBytes: i32,
  maxSkipBytes: i32,
  skipBits: i32,
  firstPatience: i32,
  doubtOfCrowd: i32,
  diagonalBytes: i32,
  luckyBytes: i32,
  luckOfMatch: i32,
  lowestOffset: i32,
): void {
  overlap = overlapBytes;
  maxSkip = maxSkipBytes;
  skipShift = skipBits;
  minPatience = firstPatience;
  crowdDoubt = doubtOfCrowd;
  diagonalMatch = diagonalBytes;
  luckyWorth = luckyBytes;
  luckStep = luckOfMatch;
  offsetFloor = lowestOffset;
  suspicion = 0;
  luck = 0;
}

/** Grows the match of at least `known` bytes at `position` and `candidate`, and returns whether it was taken. */
function take(position: i32, candidate: i32, known: i32): boolean {
  const room = smaller(targetEnd - position, sourceEnd - candidate);
  const end = position + known + runForward(position + known, candidate + known, room - known);
  if (end <= covered) return false;
  const reach = smaller(position - target, larger(position - covered, 0) + BACKTRACK + 4 * (end - covered));
  const backward = runBackward(position, candidate, smaller(reach, candidate - source));
  const start = position - backward;
  if (end - start < MIN_MATCH) return false;
  const offset = (candidate - backward - source) | offsetFloor;
  const pushed = offerMatch(bottom, top, start, end, candidate - position, offset);
  if (pushed === 0) return false;
  top = pushed;
  covered = end;
  doubt++;
  if (end - start >= diagonalMatch) diagonal = candidate - position;
  return true;
}

/** Takes the first match on the diagonal that starts within a burst from `from`. */
function followDiagonal(from: i32): void {
  const start = larger(from, source - diagonal);
  const limit = smaller(from + BURST, smaller(targetEnd, sourceEnd - diagonal) - (MIN_MATCH - 1));
  if (start >= limit) return;
  const position = start + skipUnequal(start, start + diagonal);
  if (position < limit) take(position, position + diagonal, 0);
}

/** Looks for a trusted match beside the diagonal. This gets past small edits without building any index. */
function searchBesideDiagonal(position: i32): boolean {
  const first = position + diagonal - NEAR_SHIFT;
  const last = smaller(first + 2 * NEAR_SHIFT, sourceEnd - TRUSTED_MATCH);
  if (position + TRUSTED_MATCH > targetEnd) return false;
  for (let candidate = larger(first, source); candidate <= last; candidate++) {
    if (glanceForward(position, candidate) === TRUSTED_MATCH) return take(position, candidate, TRUSTED_MATCH);
  }
  return false;
}

/** The worth of the match through `position` and `offset`, or 0 if it adds nothing. */
function rank(position: i32, offset: i32): i32 {
  const candidate = source + offset;
  let forward = glanceForward(position, candidate);
  if (forward === TRUSTED_MATCH)
    forward = runForward(
      position,
      candidate,
      smaller(smaller(targetEnd - position, sourceEnd - candidate), RANKED_LENGTH),
    );
  // A mask, not a branch: a misprediction would stall the next candidates' cache misses.
  return (
    (forward + glanceBackward(position, candidate) + 6 - digits(offset)) &
    ((covered - position - forward) >> 31)
  );
}

/** Takes the best of the candidates that the index has for a burst from `position`. */
function lookUp(position: i32, isLong: boolean): void {
  const hits = probe(position, isLong);
  if (hits === 0) return;
  // A key that fills its bucket is a common one, and its later entries are seldom better than its first.
  const full = hits & (hits >> 1) & (hits >> 2) & (hits >> 3) & FIRST_WAYS;
  if (full !== 0) doubt += crowdDoubt;
  let best: i32 = 0;
  for (let rest = hits & ~multiply(full, LATER_WAYS); rest !== 0; rest &= rest - 1) {
    const bit = trailingZeros(rest);
    best = larger(best, (rank(position + (bit >> 2), offsetOf(bit, isLong)) << 5) | (31 - bit));
  }
  if (best >> 5 === 0) return;
  const bit = 31 - (best & 31);
  if (
    take(position + (bit >> 2), source + offsetOf(bit, isLong), larger((best >> 5) - SURE_MARGIN, 0)) &&
    best >> 5 < luckyWorth
  ) {
    luck += luckStep;
    if ((inUse & DENSE) === 0 && luck > ((sourceEnd - source) >> strideBits) + MIN_LUCK) useShortKeys(DENSE);
  }
}

function searchShortKeys(from: i32): void {
  const position = smaller(from, targetEnd - (SHORT_KEY + BURST - 1));
  if (position < target) return;
  if (inUse === 0) useShortKeys(SPARSE);
  lookUp(position, false);
}

/**
 * In zeros, periods and records a wrong diagonal matches at length too. The keys that hold the byte at
 * which it last failed lead to the right one.
 */
function askSecondOpinion(failure: i32): void {
  consulted = larger(consulted + OPINION_SPACING, covered - 4 * OPINION_SPACING);
  doubt += 3;
  suspicion += smaller(doubt, MAX_SUSPICION_STEP);
  // A few edits, and more in a large source, are cheaper to write than an index is to build.
  if (suspicion > 48 + ((sourceEnd - source) >> 16) || inUse !== 0) searchShortKeys(failure - (BURST - 1));
}

/** Tries each long key that holds the byte at which the top copy ends. */
function searchLongKeys(): void {
  const failure = covered;
  doubt = 0;
  if ((inUse & LONG) === 0) {
    // Long keys are indexed only once the rounds spent without them have cost about as much as indexing would.
    if (++suspicion < 4 + ((sourceEnd - source) >> 13) || inUse === 0) {
      // Until then, the short keys that end at that byte are tried, which a round does not reach.
      if (inUse !== 0) searchShortKeys(failure - (SHORT_KEY - 1));
      // A wait that varies keeps the tries from all falling in one column of a table of records.
      doubt = suspicion & 1;
      return;
    }
    useLongKeys();
  }
  for (let position = failure - BURST + 1; position > failure - LONG_KEY; position -= BURST) {
    if (position >= target && position + LONG_KEY + BURST <= targetEnd) lookUp(position, true);
  }
  patience =
    covered - failure >= LONG_GAIN ? PATIENCE_AFTER_GAIN : smaller(2 * patience, MAX_BACKOFF * minPatience);
}

/** One round. No match that pays was found between `covered` and `position`. */
function searchAt(position: i32): void {
  const before = covered;
  followDiagonal(larger(position, covered));
  if (covered - before < TRUSTED_MATCH && (inUse !== 0 || !searchBesideDiagonal(covered + BURST))) {
    searchShortKeys(larger(position, covered - overlap));
  } else if (covered - consulted >= OPINION_SPACING) askSecondOpinion(before);
  if (doubt >= patience) searchLongKeys();
}

/**
 * Finds copies from the selected source for `length` bytes at `start`, and returns the top of the stack
 * that it builds at `copies`. The diagonal to try first is read from the bottom entry, and the one to go
 * on with is left there. The stack needs at most `4 * length + 64` bytes.
 */
export function findCopies(start: i32, length: i32, copies: i32): i32 {
  target = start;
  targetEnd = start + length;
  bottom = copies;
  top = copies;
  covered = start;
  consulted = start;
  doubt = 0;
  patience = minPatience;
  diagonal = loadWord(copies + COPY_DIAGONAL);
  clearMargins(start, targetEnd);
  clearMargins(source, sourceEnd);
  storeCopy(copies, start, start, 0, 0);

  for (let position = start; larger(position, covered) + MIN_MATCH <= targetEnd; ) {
    const before = covered;
    searchAt(position);
    if (covered !== before) position = covered - overlap;
    else position += BURST + smaller(larger(position - covered, 0) >> skipShift, maxSkip);
  }
  storeWord(copies + COPY_DIAGONAL, diagonal);
  return top;
}
