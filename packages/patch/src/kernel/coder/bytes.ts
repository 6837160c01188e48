// Codes a byte, highest bit first, from two sorts of evidence that the caller lists beforehand:
// - a history context has a bit history, which sums up the bits that followed it, and that history's state is a feature;
// - a prediction names a likely byte, and is a feature for as long as the bits so far agree with it.
// docs/patch-model.md, "Bytes".
import { flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { clear, fillWords, load8, loadWord, store8, storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { BUCKETS, FEATURES, HISTORY_CONTEXTS, NEXT_STATES, PREDICTIONS, STATE_WEIGHTS } from "../layout";
import { decideByList, featureFor } from "./mixer";

/** Stands in a prediction for no byte. */
export const NO_BYTE: i32 = 512;

/** A row holds the weights of one history context for its 256 states. */
const ROW_BYTES: i32 = 1024;
const ROWS: i32 = 16;
const SET_BYTES: i32 = ROWS * ROW_BYTES;
const USES: i32 = 3;
/** The first set of rows serves every decision. The rich model adds a weight from one of the others. */
const SETS: i32 = 16;
/** A state's weight starts at up to this much towards the bit that it has seen more of, and is learnt slowly. */
const PRIOR_WEIGHT: i32 = 9000;
const SHARED_VARIANCE: i32 = 900;
const SET_VARIANCE: i32 = 200;
/** A state holds the last bit, a count of the other value, and a count of the last bit's own value. */
const LAST_BIT_SHIFT: i32 = 7;
const OTHER_COUNT: i32 = 0x70;
const SAME_COUNT: i32 = 0x0f;

let histories: i32 = 0;
let historyShift: i32 = 0;
let rich: i32 = 0;
let historyBytes: i32 = 0;
let predictionBytes: i32 = 0;

/** State 0 has seen nothing. A surprise cuts the count of the value that it breaks. */
function nextState(state: i32, bit: i32): i32 {
  const other = (state & OTHER_COUNT) >> 4;
  const same = state & SAME_COUNT;
  if (bit !== state >> LAST_BIT_SHIFT)
    return (bit << LAST_BIT_SHIFT) | (smaller(same < 3 ? same : (same + 3) >> 1, 7) << 4) | (other + 1);
  // A full count makes room by lowering the other count by one, and itself by four.
  return same < SAME_COUNT ? state + 1 : other > 1 ? state - 16 - 4 : state;
}

/** `table` has 2^`bits` words. */
export function resetBytes(table: i32, bits: i32, isRich: i32): void {
  histories = table;
  historyShift = 34 - bits;
  rich = isRich;
  historyBytes = 0;
  predictionBytes = 0;
  clear(histories, 4 << bits);
  if (rich !== 0) fillWords(STATE_WEIGHTS, (USES * SETS * SET_BYTES) >> 2, SET_VARIANCE);
  for (let state: i32 = 0; state < 256; state++) {
    store8(NEXT_STATES + 2 * state, nextState(state, 0));
    store8(NEXT_STATES + 2 * state + 1, nextState(state, 1));
    const other = (state & OTHER_COUNT) >> 4;
    const same = state & SAME_COUNT;
    const prior =
      (((2 * (state >> LAST_BIT_SHIFT) - 1) * (same - other) * PRIOR_WEIGHT) / (same + other + 2)) | 0;
    for (let row: i32 = 0; row < USES * ROWS; row++) {
      const weight = STATE_WEIGHTS + (row >> 4) * SETS * SET_BYTES + (row & 15) * ROW_BYTES + 4 * state;
      storeWord(weight, ((row < ROWS ? prior : prior >> 1) << 14) + SHARED_VARIANCE);
    }
  }
}

/** @inline */
export function addHistory(name: i32, context: i32): void {
  storeWord(HISTORY_CONTEXTS + historyBytes, hash(name, context));
  historyBytes += 4;
}

/**
 * `context` says how far the prediction can be trusted. It selects a pair of features, one for each predicted bit.
 * @inline
 */
export function addPrediction(byte: i32, name: i32, context: i32): void {
  storeWord(PREDICTIONS + predictionBytes, byte | 256);
  storeWord(PREDICTIONS + predictionBytes + 4, featureFor(name, context) & -8);
  predictionBytes += 8;
}

/**
 * The bucket for a hash: a check byte, then the states of the 15 decisions in half a byte.
 * @inline
 */
function findBucket(hashed: i32): i32 {
  const first = histories + ((hashed >>> historyShift) << 4);
  const check = (hashed >> 4) & 255;
  if (load8(first) === check) return first;
  let bucket = first ^ 16;
  if (load8(bucket) === check) return bucket;
  if ((load8(first + 1) & (OTHER_COUNT | SAME_COUNT)) <= (load8(bucket + 1) & (OTHER_COUNT | SAME_COUNT)))
    bucket = first;
  for (let at = bucket; at < bucket + 16; at += 4) storeWord(at, 0);
  store8(bucket, check);
  return bucket;
}

/** `known` is a 1 followed by the bits so far. */
function findBuckets(known: i32): void {
  for (let at: i32 = 0, end = historyBytes; at < end; at += 4)
    storeWord(BUCKETS + at, findBucket(hash(loadWord(HISTORY_CONTEXTS + at), known)));
}

/**
 * The set for a state's second weight, by the state of the context before it.
 * @inline
 */
function setAfter(state: i32): i32 {
  if (state === 0) return 1;
  return (
    2 + (state >> LAST_BIT_SHIFT) + 2 * flag((state & OTHER_COUNT) !== 0) + 4 * flag((state & SAME_COUNT) > 2)
  );
}

/** Codes a byte by the listed evidence. `use` is one of the three names of the byte coder's uses. */
export function codeByte(byte: i32, use: i32): i32 {
  const shared = STATE_WEIGHTS + use * SETS * SET_BYTES;
  let known: i32 = 1;
  let node: i32 = 1;
  for (let shift: i32 = 7; shift >= 0; shift--) {
    if ((shift & 3) === 3) {
      node = 1;
      findBuckets(known);
    }
    let votes: i32 = 0;
    let end = FEATURES;
    for (let at = PREDICTIONS; at < PREDICTIONS + predictionBytes; at += 8) {
      const predicted = loadWord(at) >> shift;
      const agrees = -flag(predicted >> 1 === known);
      votes = (votes << 2) | ((2 | (predicted & 1)) & agrees);
      storeWord(end, loadWord(at + 4) + ((predicted & 1) << 2));
      end += 4 & agrees;
    }
    storeWord(end, featureFor(use, (votes << 1) | flag(shift === 7)));
    end += 4;
    let before: i32 = 0;
    for (let at: i32 = 0; at < historyBytes; at += 4) {
      const state = load8(loadWord(BUCKETS + at) + node);
      const weight = shared + (at << 8) + (state << 2);
      storeWord(end, weight);
      end += 4;
      if (rich === 0) continue;
      storeWord(end, weight + (at === 0 ? 1 + shift : setAfter(before)) * SET_BYTES);
      end += 4;
      before = state;
    }
    const bit = decideByList((byte >> shift) & 1, end);
    for (let at: i32 = 0; at < historyBytes; at += 4) {
      const state = loadWord(BUCKETS + at) + node;
      store8(state, load8(NEXT_STATES + 2 * load8(state) + bit));
    }
    known = 2 * known + bit;
    node = 2 * node + bit;
  }
  historyBytes = 0;
  predictionBytes = 0;
  return known & 255;
}
