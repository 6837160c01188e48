// The search of levels `fast` and `default`. Each round looks just past the last copy: first along the
// diagonal of the last long copy, which is where the source resumes after a replacement, then in the
// index. The best match is grown both ways and offered to the copy stack, which prices it exactly.
import { larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { trailingZeros } from "@fossildelta/runtime/primitives/bits";
import {
  glanceBackward,
  glanceForward,
  runBackward,
  runForward,
  skipUnequal,
} from "@fossildelta/runtime/primitives/compare";
import { loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { COPY_DIAGONAL, offerMatch, storeCopy } from "./copy-stack";
import {
  addSuspicion,
  BURST,
  candidateOf,
  indexedKey,
  indexLongKeys,
  indexShortKeys,
  LONG_KEY,
  probeLongKeys,
  probeShortKeys,
  SHORT_KEY,
  source,
  sourceEnd,
} from "./source-index";

/** The cheapest copy takes four bytes. */
const MIN_MATCH: i32 = 5;
/** A match this long is taken for real rather than chance: it sets the diagonal, and ends a round. */
const TRUSTED_MATCH: i32 = 32;
/** Candidates are ranked by at most this many bytes ahead, and by what one glance sees behind. */
const RANKED_LENGTH: i32 = 65536;
const GLANCED_BACK: i32 = 16;
/** A match may grow back over this many copied bytes, plus four for each new one: linear in all. */
const BACKTRACK: i32 = 4096;
/** How far a changed number or name tends to shift what follows it. */
const NEAR_SHIFT: i32 = 3;
/** The index is asked to better a trusted diagonal about once in this many bytes. */
const OPINION_SPACING: i32 = 256;
/** While long keys bring nothing, the wait for their next try doubles, up to this many times the first. */
const MAX_BACKOFF: i32 = 4;
/** A round skips one byte for each 2^this that have found no match. */
const SKIP_SHIFT: i32 = 3;
const FIRST_WAYS: i32 = 0x11111111;

let overlap: i32 = 0;
let maxSkip: i32 = 0;
let minPatience: i32 = 0;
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

/** See `Effort` for the first three. Offsets are priced as if they were at least `lowestOffset`. */
export function setEffort(overlapBytes: i32, maxSkipBytes: i32, firstPatience: i32, lowestOffset: i32): void {
  overlap = overlapBytes;
  maxSkip = maxSkipBytes;
  minPatience = firstPatience;
  offsetFloor = lowestOffset;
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
  if (end - start >= TRUSTED_MATCH) diagonal = candidate - position;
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

/** Looks for a trusted match beside the diagonal. Small edits are so passed without any index. */
function searchBesideDiagonal(position: i32): boolean {
  const first = position + diagonal - NEAR_SHIFT;
  const last = smaller(first + 2 * NEAR_SHIFT, sourceEnd - TRUSTED_MATCH);
  if (position + TRUSTED_MATCH > targetEnd) return false;
  for (let candidate = larger(first, source); candidate <= last; candidate++) {
    if (glanceForward(position, candidate) === TRUSTED_MATCH) return take(position, candidate, TRUSTED_MATCH);
  }
  return false;
}

/** The length of the match through `position` and `candidate`, as far as it counts, or 0 if it adds nothing. */
function rank(position: i32, candidate: i32): i32 {
  const room = smaller(targetEnd - position, sourceEnd - candidate);
  let forward = smaller(glanceForward(position, candidate), room);
  if (forward === TRUSTED_MATCH) forward = runForward(position, candidate, smaller(room, RANKED_LENGTH));
  const backward = smaller(
    glanceBackward(position, candidate),
    smaller(position - target, candidate - source),
  );
  // A mask, not a branch: a misprediction would stall the next candidates' cache misses.
  return (forward + backward) & ((covered - position - forward) >> 31);
}

/** Takes the best of the candidates that a probe at `position` has hit. */
function takeBestHit(position: i32, hits: i32): void {
  // A key that fills its bucket is a common one, and its later entries are seldom better than its first.
  const full = hits & (hits >> 1) & (hits >> 2) & (hits >> 3) & FIRST_WAYS;
  if (full !== 0) doubt += 2;
  let best: i32 = 0;
  for (let rest = hits & ~((full << 1) | (full << 2) | (full << 3)); rest !== 0; rest &= rest - 1) {
    const bit = trailingZeros(rest);
    best = larger(best, (rank(position + (bit >> 2), candidateOf(bit)) << 5) | (31 - bit));
  }
  if (best >> 5 === 0) return;
  const bit = 31 - (best & 31);
  take(position + (bit >> 2), candidateOf(bit), larger((best >> 5) - GLANCED_BACK, 0));
}

function searchShortKeys(from: i32): void {
  const position = smaller(from, targetEnd - (SHORT_KEY + BURST - 1));
  if (position < target) return;
  if (indexedKey() === 0) indexShortKeys();
  takeBestHit(position, probeShortKeys(position));
}

/**
 * In zeros, periods and records a wrong diagonal matches at length too. The keys that hold the byte at
 * which it last failed lead to the right one.
 */
function askSecondOpinion(failure: i32): void {
  consulted = larger(consulted + OPINION_SPACING, covered - 4 * OPINION_SPACING);
  doubt += 3;
  // A dozen edits, and more in a large source, are cheaper to write than an index is to build.
  if (addSuspicion(4) > 48 + ((sourceEnd - source) >> 16) || indexedKey() !== 0)
    searchShortKeys(failure - (BURST - 1));
}

/** Tries each long key that holds the byte at which the top copy ends. */
function searchLongKeys(): void {
  const failure = covered;
  doubt = 0;
  if (indexedKey() !== LONG_KEY) {
    // They are indexed once the rounds spent without them have cost about as much.
    if (addSuspicion(1) < 4 + ((sourceEnd - source) >> 13) || indexedKey() === 0) return;
    indexLongKeys();
  }
  for (let position = failure - BURST + 1; position > failure - LONG_KEY; position -= BURST) {
    if (position >= target && position + LONG_KEY + BURST <= targetEnd)
      takeBestHit(position, probeLongKeys(position));
  }
  patience = covered - failure >= LONG_KEY ? minPatience : smaller(2 * patience, MAX_BACKOFF * minPatience);
}

/** One round. No match that pays was found between `covered` and `position`. */
function searchAt(position: i32): void {
  const before = covered;
  followDiagonal(larger(position, covered));
  if (covered - before < TRUSTED_MATCH && (indexedKey() !== 0 || !searchBesideDiagonal(covered + BURST))) {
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
  storeCopy(copies, start, start, 0, 0);

  for (let position = start; larger(position, covered) + MIN_MATCH <= targetEnd; ) {
    const before = covered;
    searchAt(position);
    if (covered !== before) position = covered - overlap;
    else position += BURST + smaller(larger(position - covered, 0) >> SKIP_SHIFT, maxSkip);
  }
  storeWord(copies + COPY_DIAGONAL, diagonal);
  return top;
}
