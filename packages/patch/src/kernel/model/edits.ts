// Codes an edited copy as quiet stretches, fields and single bytes. For each it codes whether it changes, and into
// what.

import { bitLength, flag, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, load8, load32, loadWord, store8 } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { EDITED_BYTE, PROPOSALS, RISKS, WASM } from "../layout";
import { addExpectation, addHistory, codeByte, decide, use } from "./evidence";
import { advance, content, distance, end, oldSkew, place } from "./piece";
import { codePointer, lowerPlace } from "./pointers";
import {
  judgeProposals,
  lastShift,
  learnChanges,
  makeProposals,
  PROPOSAL_BYTES,
  PROPOSED,
  proposalsEnd,
  RECORD,
  STANDING,
} from "./proposals";
import { repeatBytes } from "./segments";
import { rich, sourceEnd, trueByte, truth } from "./window";

/**
 * Changes come in clusters, so a quiet stretch may be longer than this only if as many bytes have passed since the
 * last change.
 */
const SHORT_STRETCH: i32 = 32;
/** A change raises the risks of its surroundings by so much. */
const RISK_STEP: i32 = 8;
/**
 * A byte whose risks are at most this is passed over. With its higher limit, the light model looks only at
 * surroundings that have changed twice.
 */
const RICH_QUIET_RISK: i32 = 7;
const LIGHT_QUIET_RISK: i32 = 15;

/** One bit for each of the last bytes, set if it changed. */
let changes: i32 = 0;
/** The bytes since the last change of any sort, and since the start of the last run of changed bytes. */
let calm: i32 = 0;
let gap: i32 = 0;
let lastGap: i32 = 0;
let earlierGap: i32 = 0;
let untouched: i32 = 0;
/** One bit for each of the last quiet stretches, set if it held a change. */
let surprises: i32 = 0;

export function resetEdits(): void {
  clear(RISKS, 0x30000);
  surprises = 0;
  lastGap = 0;
  earlierGap = 0;
}

export function beginEdits(): void {
  changes = 0;
  calm = 0;
  gap = 1;
  untouched = 1;
}

/** The encoder's count of the next bytes, up to `limit`, that do not change. */
function unchangedLength(limit: i32): i32 {
  if (truth === 0) return 0;
  let length: i32 = 0;
  while (
    length < limit &&
    trueByte(place + length) ===
      (length < distance ? load8(place + length - distance) : trueByte(place + length - distance))
  )
    length++;
  return length;
}

function pass(length: i32): void {
  // The draft already holds these bytes if they come from the source. Bytes from the target may have been edited
  // since.
  if (place - distance + length > sourceEnd) repeatBytes(place, distance, length);
  advance(length);
  calm += length;
  gap += length;
  changes = length < 32 ? changes << length : 0;
}

/** Passes over a quiet stretch, or over its bytes up to the first that changes. Returns whether there is one. */
function codeQuiet(): boolean {
  let limit = smaller(end - place, larger(calm, SHORT_STRETCH));
  if (gap <= lastGap) limit = smaller(limit, lastGap - gap);
  if (lowerPlace >= place) limit = smaller(limit, lowerPlace - place);
  const length = coder.quietLength(
    place - distance,
    limit,
    content,
    (place + oldSkew) | 0,
    rich !== 0 ? RICH_QUIET_RISK : LIGHT_QUIET_RISK,
  );
  if (length === 0) return false;
  let unchanged = unchangedLength(length);
  const size = bitLength(length * length);
  use(360, size | (content << 8));
  use(361, bitLength(calm + 16) | ((surprises & 7) << 8) | (untouched << 12));
  use(362, bitLength(end - place - length) | (untouched << 5) | (bitLength(gap) << 6));
  const isChanged = decide(flag(unchanged < length));
  surprises = (surprises << 1) | isChanged;
  if (isChanged !== 0) {
    coder.setContexts(bitLength(calm), content, flag(place + length === end));
    coder.aimCues(place - distance, 1, 0x20000);
    unchanged = coder.codeBelow(unchanged, 36, length);
  }
  pass(isChanged !== 0 ? unchanged : length);
  return isChanged !== 0;
}

function codeChange(old: i32): i32 {
  const before = load32(place - distance - 4);
  const recent = changes & 3;
  const phase = (place + oldSkew) & 7;
  let votes: i32 = 0;
  for (let proposal = PROPOSALS; proposal < proposalsEnd; proposal += PROPOSAL_BYTES) {
    const standing = loadWord(proposal + STANDING);
    const differs = flag(((loadWord(proposal + PROPOSED) ^ old) & 255) !== 0);
    votes = (votes << 2) | (standing === 0 ? 0 : 2 * flag(standing > 7) + differs);
    if (standing !== 0)
      use(
        proposal,
        differs | (standing << 1) | ((loadWord(proposal + RECORD) & 7) << 6) | ((changes & 1) << 9),
      );
  }
  use(311, coder.risksAt(place - distance, phase) | (recent << 12));
  use(
    312,
    (changes & 0xfff) |
      (flag(gap === lastGap) << 12) |
      (flag(gap === earlierGap) << 13) |
      ((phase & 3) << 14) |
      (smaller(bitLength(gap) >> 1, 4) << 16),
  );
  use(321 + recent, (old & 0xffff00) | (before & -16777216));
  use(326 + recent, (load8(place - 1) << 16) | ((before >>> 24) << 8) | (old & 255));
  if (rich !== 0) {
    use(310, votes | (recent << 20));
    use(313 + recent, (before & -65536) | (old & 255));
    use(
      325,
      (changes & 0x80808083) | (phase << 2) | (flag(old >>> 24 === 0) << 5) | (flag(old >> 24 === -1) << 6),
    );
    use(334 + recent, old >>> 12);
    use(338 + recent, hash(smaller(gap, 300), lastGap));
    use(346 + recent, old & 0xffff);
    use(350, bitLength(end - place) | (untouched << 5) | (bitLength(calm) << 6));
  }
  return decide(flag(trueByte(place) !== (old & 255)));
}

function codeNewByte(old: i32): i32 {
  const byte = old & 255;
  const last = load32(place - 4);
  const before = load32(place - distance - 4);
  const carry = (changes & 1) === 0 ? 0 : 1 + flag(last >>> 24 < before >>> 24);
  for (let proposal = PROPOSALS; proposal < proposalsEnd; proposal += PROPOSAL_BYTES) {
    const standing = loadWord(proposal + STANDING);
    const proposed = loadWord(proposal + PROPOSED) & 255;
    addExpectation(
      standing === 0 || proposed === byte ? 512 : proposed,
      proposal + 3,
      standing | ((loadWord(proposal + RECORD) & 15) << 5) | ((changes & 1) << 9),
    );
  }
  addExpectation((byte + (carry === 0 ? lastShift : 2 * carry - 3)) & 255, 411, carry);
  addHistory(412, byte | (carry << 8));
  addHistory(502, last >>> 16);
  addHistory(501, last >>> 24);
  if (rich !== 0) {
    addExpectation(byte, 410, carry);
    addHistory(413, byte | (before & -65536));
    addHistory(414, ((old + lastShift) & 255) | (carry << 8));
    addHistory(419, load8(place - smaller(lastGap, 256)) | (flag(gap === lastGap) << 8));
    addHistory(420, (old >>> 8) & 0xffff);
    addHistory(421, carry | (((place + oldSkew) & 3) << 2));
  }
  return codeByte(trueByte(place), EDITED_BYTE);
}

/** Codes the next byte, field or quiet stretch. */
export function codeEdit(): void {
  const start = place;
  const isSurprise = (changes & 7) === 0 && codeQuiet();
  if (place === end || (place - start >= SHORT_STRETCH && !isSurprise)) return;
  const old = load32(place - distance);
  const width = content < WASM || isSurprise ? 0 : codePointer();
  if (width !== 0) {
    calm = (load32(place) ^ old) << (32 - 8 * width) === 0 ? calm + width : 0;
    changes <<= width;
    gap += width;
    advance(width);
    return;
  }
  makeProposals(old, smaller((changes & 1) !== 0 || gap === lastGap ? lastGap : gap + lastGap, 64));
  const isChanged = isSurprise ? 1 : codeChange(old);
  const byte = isChanged !== 0 ? codeNewByte(old) : old & 255;
  judgeProposals(old & 255, byte);
  if ((changes & 7) === 0)
    coder.moveRisks(place - distance, place + oldSkew, isChanged !== 0 ? RISK_STEP : -1);
  store8(place, byte);
  calm++;
  if (isChanged !== 0) {
    if ((changes & 1) === 0) {
      earlierGap = lastGap;
      lastGap = gap;
      gap = 0;
    }
    calm = 0;
    untouched = 0;
  }
  gap++;
  changes = (changes << 1) | isChanged;
  if ((changes & 15) !== 0) learnChanges(changes);
  advance(1);
}
