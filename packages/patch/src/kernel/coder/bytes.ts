// Codes a byte, highest bit first, from two sorts of evidence that the caller lists beforehand:
// - a history context remembers the bits that followed it, and the state of that memory is a feature;
// - an expectation names a likely byte, and is a feature for as long as the bits so far agree with it.
import { flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, fillWords, load8, loadWord, store8, storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { BUCKETS, CONTEXTS, EXPECTATIONS, FEATURES, NEXT_STATES, STATE_WEIGHTS } from "../layout";
import { decide, withContext, withFeature } from "./mixer";

/** The weights of one history context for its 256 states. */
const ROW_BYTES: i32 = 1024;
const ROWS: i32 = 16;
const SET_BYTES: i32 = ROWS * ROW_BYTES;
const PURPOSES: i32 = 3;
/** The first set of rows serves every decision. The rich model adds a weight from one of the others. */
const SETS: i32 = 16;
/** A state's weight starts at up to this much towards the bit that it has seen more of, and is learnt slowly. */
const PRIOR_WEIGHT: i32 = 9000;
const SHARED_VARIANCE: i32 = 900;
const SET_VARIANCE: i32 = 200;

let histories: i32 = 0;
let historyShift: i32 = 0;
let rich: i32 = 0;

/**
 * A state holds the last bit in bit 7, a count of the other value in bits 4 to 6, and a count of that bit's own
 * value in bits 0 to 3. State 0 has seen nothing.
 */
export function resetBytes(table: i32, bits: i32, isRich: i32): void {
  histories = table;
  historyShift = 34 - bits;
  rich = isRich;
  clear(histories, 4 << bits);
  if (rich !== 0) fillWords(STATE_WEIGHTS, (PURPOSES * SETS * SET_BYTES) >> 2, SET_VARIANCE);
  for (let state: i32 = 0; state < 256; state++) {
    const last = state >> 7;
    const other = (state >> 4) & 7;
    const same = state & 15;
    store8(NEXT_STATES + 2 * state + last, same < 15 ? state + 1 : other > 1 ? state - 20 : state);
    store8(
      NEXT_STATES + 2 * state + 1 - last,
      ((1 - last) << 7) | (smaller(same < 3 ? same : (same + 3) >> 1, 7) << 4) | (other + 1),
    );
    const prior = (((2 * last - 1) * (same - other) * PRIOR_WEIGHT) / (same + other + 2)) | 0;
    for (let row: i32 = 0; row < PURPOSES * ROWS; row++) {
      const weight = STATE_WEIGHTS + (row >> 4) * SETS * SET_BYTES + (row & 15) * ROW_BYTES + 4 * state;
      storeWord(weight, ((row < ROWS ? prior : prior >> 1) << 14) + SHARED_VARIANCE);
    }
  }
}

/** The bucket for a hash: a check byte, then the states of the 15 decisions in half a byte. */
function findBucket(hashed: i32): i32 {
  const first = histories + ((hashed >>> historyShift) << 4);
  const check = (hashed >> 4) & 255;
  if (load8(first) === check) return first;
  let bucket = first ^ 16;
  if (load8(bucket) === check) return bucket;
  if ((load8(first + 1) & 127) <= (load8(bucket + 1) & 127)) bucket = first;
  for (let at = bucket; at < bucket + 16; at += 4) storeWord(at, 0);
  store8(bucket, check);
  return bucket;
}

/** `known` is a 1 followed by the bits so far. */
function findBuckets(known: i32, historyBytes: i32): void {
  for (let at: i32 = 0; at < historyBytes; at += 4)
    storeWord(BUCKETS + at, findBucket(hash(loadWord(CONTEXTS + at), known)));
}

/** The set for a state's second weight, by the state of the context before it. */
function setAfter(state: i32): i32 {
  return state === 0 ? 1 : 2 + (state >> 7) + 2 * flag((state & 112) !== 0) + 4 * flag((state & 15) > 2);
}

export function codeByte(byte: i32, purpose: i32, historyBytes: i32, expectationBytes: i32): i32 {
  const shared = STATE_WEIGHTS + purpose * SETS * SET_BYTES;
  let known: i32 = 1;
  let node: i32 = 1;
  for (let shift: i32 = 7; shift >= 0; shift--) {
    if ((shift & 3) === 3) {
      node = 1;
      findBuckets(known, historyBytes);
    }
    let votes: i32 = 0;
    let end = FEATURES;
    for (let at = EXPECTATIONS; at < EXPECTATIONS + expectationBytes; at += 8) {
      const expected = loadWord(at) >> shift;
      const agrees = -flag(expected >> 1 === known);
      votes = (votes << 2) | ((2 | (expected & 1)) & agrees);
      storeWord(end, loadWord(at + 4) + ((expected & 1) << 2));
      end += 4 & agrees;
    }
    end = withContext(end, purpose, (votes << 1) | flag(shift === 7));
    let before: i32 = 0;
    for (let at: i32 = 0; at < historyBytes; at += 4) {
      const state = load8(loadWord(BUCKETS + at) + node);
      const weight = shared + (at << 8) + (state << 2);
      end = withFeature(end, weight);
      if (rich !== 0) end = withFeature(end, weight + (at === 0 ? 1 + shift : setAfter(before)) * SET_BYTES);
      before = state;
    }
    const bit = decide((byte >> shift) & 1, end);
    for (let at: i32 = 0; at < historyBytes; at += 4) {
      const state = loadWord(BUCKETS + at) + node;
      store8(state, load8(NEXT_STATES + 2 * load8(state) + bit));
    }
    known = 2 * known + bit;
    node = 2 * node + bit;
  }
  return known & 255;
}
