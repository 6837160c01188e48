// The search of levels `fast` and `default`. Each round looks just past the last copy: first along the
// diagonal of the last long copy, which is where the source resumes after a replacement, then in the
// index. The best match is grown both ways and offered to the copy stack, which prices it exactly.
import { larger, smaller } from "./arithmetic";
import { COPY_DIAGONAL, offerMatch, storeCopy } from "./copy-stack";
import {
  countBits,
  glanceBackward,
  glanceForward,
  load32,
  runBackward,
  runForward,
  store32,
  trailingZeros,
} from "./primitives";
import {
  BURST,
  candidateOf,
  indexedKey,
  indexSource,
  LONG_KEY,
  probe,
  SHORT_KEY,
  source,
  sourceEnd,
} from "./source-index";

/** The cheapest copy takes four bytes. */
const MIN_MATCH: i32 = 5;
/** A match this long is taken for real rather than chance: it sets the diagonal, and ends a round. */
const TRUSTED_MATCH: i32 = 32;
/** Candidates are ranked by at most this many bytes, so that runs cannot make a round slow. */
const RANKED_LENGTH: i32 = 1024;
/** A match may grow back over this many copied bytes, plus four for each new one: linear in all. */
const BACKTRACK: i32 = 4096;
/** With this many of its 32 entries hit, a burst cannot tell places apart. */
const CROWDED_HITS: i32 = 24;
/** So many crowded rounds in a row make the long keys worth their indexing. */
const CROWDED_ROUNDS: i32 = 12;
/** A round skips one byte for each 2^this that have found no match. */
const SKIP_SHIFT: i32 = 4;
/** How far a changed number or name tends to shift what follows it. */
const NEAR_SHIFT: i32 = 3;
const FIRST_WAYS: i32 = 0x11111111;

let overlap: i32 = 0;
let maxSkip: i32 = 0;
let offsetFloor: i32 = 0;

let target: i32 = 0;
let targetEnd: i32 = 0;
let bottom: i32 = 0;
let top: i32 = 0;
/** The end of the top copy. */
let covered: i32 = 0;
let diagonal: i32 = 0;
let crowdedRounds: i32 = 0;

/** See `Level` for the first two. Offsets are priced as if they were at least `lowestOffset`. */
export function setEffort(overlapBytes: i32, maxSkipBytes: i32, lowestOffset: i32): void {
  overlap = overlapBytes;
  maxSkip = maxSkipBytes;
  offsetFloor = lowestOffset;
}

/** Grows the match through `position` and `candidate`, and returns whether it was taken. */
function take(position: i32, candidate: i32): boolean {
  const end =
    position + runForward(position, candidate, smaller(targetEnd - position, sourceEnd - candidate));
  if (end <= covered) return false;
  const reach = smaller(position - target, position - covered + BACKTRACK + 4 * (end - covered));
  const backward = runBackward(position, candidate, smaller(reach, candidate - source));
  const start = position - backward;
  if (end - start < MIN_MATCH) return false;
  const offset = (candidate - backward - source) | offsetFloor;
  const pushed = offerMatch(bottom, top, start, end, candidate - position, offset);
  if (pushed === 0) return false;
  top = pushed;
  covered = end;
  if (end - start >= TRUSTED_MATCH) diagonal = candidate - position;
  return true;
}

/** Takes the first match that pays within a burst from `from`, on one diagonal. */
function followDiagonal(from: i32, shift: i32): void {
  const limit = smaller(smaller(from + BURST, targetEnd - 3), sourceEnd - 3 - shift);
  for (let position = larger(from, source - shift); position < limit; position++) {
    if (load32(position) === load32(position + shift) && take(position, position + shift)) return;
  }
}

/** Looks for a trusted match beside the diagonal. Small edits are so passed without any index. */
function searchBesideDiagonal(position: i32): boolean {
  const first = position + diagonal - NEAR_SHIFT;
  const last = smaller(first + 2 * NEAR_SHIFT, sourceEnd - TRUSTED_MATCH);
  if (position + TRUSTED_MATCH > targetEnd) return false;
  for (let candidate = larger(first, source); candidate <= last; candidate++) {
    if (glanceForward(position, candidate) === TRUSTED_MATCH) return take(position, candidate);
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

/** Takes the best of the candidates that the index has for a burst, and returns how many it had. */
function takeBestHit(position: i32, key: i32): i32 {
  const hits = probe(position, key);
  // A key that fills its bucket is a common one, and its later entries are seldom better than its first.
  const full = hits & (hits >> 1) & (hits >> 2) & (hits >> 3) & FIRST_WAYS;
  let best: i32 = 0;
  for (let rest = hits & ~((full << 1) | (full << 2) | (full << 3)); rest !== 0; rest &= rest - 1) {
    const bit = trailingZeros(rest);
    best = larger(best, (rank(position + (bit >> 2), candidateOf(position, key, bit)) << 5) | (31 - bit));
  }
  if (best >> 5 !== 0) {
    const bit = 31 - (best & 31);
    take(position + (bit >> 2), candidateOf(position, key, bit));
  }
  return countBits(hits);
}

function searchIndex(from: i32): void {
  const position = smaller(from, targetEnd - (SHORT_KEY + BURST - 1));
  if (position < target) return;
  if (indexedKey() === 0) indexSource(SHORT_KEY);
  if (takeBestHit(position, SHORT_KEY) < CROWDED_HITS) {
    crowdedRounds = 0;
    return;
  }
  if (++crowdedRounds === CROWDED_ROUNDS && indexedKey() !== LONG_KEY) indexSource(LONG_KEY);
  if (indexedKey() === LONG_KEY && position + LONG_KEY + BURST <= targetEnd) takeBestHit(position, LONG_KEY);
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
  crowdedRounds = 0;
  diagonal = load32(copies + COPY_DIAGONAL);
  storeCopy(copies, start, start, 0, 0);

  // No match that pays was found between `covered` and `position`.
  let position = start;
  while (larger(position, covered) + MIN_MATCH <= targetEnd) {
    const before = covered;
    const from = larger(position, covered);
    followDiagonal(from, diagonal);
    if (covered - before < TRUSTED_MATCH && (indexedKey() !== 0 || !searchBesideDiagonal(covered + BURST))) {
      searchIndex(larger(position, covered - overlap));
    }
    if (covered !== before) position = covered - overlap;
    else position += BURST + smaller((from - covered) >> SKIP_SHIFT, maxSkip);
  }
  store32(copies + COPY_DIAGONAL, diagonal);
  return top;
}
