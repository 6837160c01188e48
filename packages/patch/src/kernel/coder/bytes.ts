// Codes a byte, highest bit first, from two sorts of evidence that the caller lists beforehand:
// - a history context has a bit history, which sums up the bits that followed it, and that history's state is a feature;
// - a prediction names a likely byte, and is a feature for as long as the bits so far agree with it.
// docs/patch-model.md, "Bytes".
import { flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { NO_FEATURE } from "@fossildelta/runtime/primitives/feature-layout";
import { clear, fillWords, load8, loadWord, store8, storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { BUCKETS, FEATURES, HISTORY_CONTEXTS, NEXT_STATES, PREDICTIONS, STATE_WEIGHTS } from "../layout";
import { decideByEight, decideByList, featureFor } from "./mixer";

/** Stands in a prediction for no byte. */
export const NO_BYTE: i32 = 512;

/** A row holds the weights of one history context for its 256 states. */
const ROW_BYTES: i32 = 1024;
const ROWS: i32 = 16;
const SET_BYTES: i32 = ROWS * ROW_BYTES;
const USES: i32 = 3;
/** The first set of rows serves every decision. The rich model adds a weight from one of the others. */
const SETS: i32 = 10;
/** A state's weight starts at up to this much towards the bit that it has seen more of, and is learnt slowly. */
const PRIOR_WEIGHT: i32 = 9000;
const SHARED_VARIANCE: i32 = 900;
const SET_VARIANCE: i32 = 200;
/** A state holds the last bit, a count of the other value, and a count of the last bit's own value. */
const LAST_BIT_SHIFT: i32 = 7;
const OTHER_COUNT: i32 = 0x70;
const SAME_COUNT: i32 = 0x0f;

// The words of a listed prediction.
/** A 1 followed by the bits of the byte. */
const PREDICTED: i32 = 0;
const FEATURE_PAIR: i32 = 4;
/** Its vote goes this far up in a word, so that the first prediction has the top two bits. */
const VOTE_SHIFT: i32 = 8;
const PREDICTION_BYTES: i32 = 16;

let histories: i32 = 0;
let historyShift: i32 = 0;
let rich: i32 = 0;
let historyBytes: i32 = 0;
/** Only the predictions of some byte are listed, but all are counted. */
let predictionsEnd: i32 = 0;
let voteShift: i32 = 0;

/** State 0 has seen nothing. A surprise cuts the count of the value that it breaks. */
function nextState(state: i32, bit: i32): i32 {
  const other = (state & OTHER_COUNT) >> 4;
  const same = state & SAME_COUNT;
  if (bit !== state >> LAST_BIT_SHIFT)
    return (bit << LAST_BIT_SHIFT) | (smaller(same < 3 ? same : (same + 3) >> 1, 7) << 4) | (other + 1);
  // A full count makes room by lowering the other count by one, and itself by four.
  return same < SAME_COUNT ? state + 1 : other > 1 ? state - 16 - 4 : state;
}

/** @inline */
function clearLists(): void {
  historyBytes = 0;
  predictionsEnd = PREDICTIONS;
  voteShift = 32;
}

/** `table` has 2^`bits` words. */
export function resetBytes(table: i32, bits: i32, isRich: i32): void {
  histories = table;
  historyShift = 34 - bits;
  rich = isRich;
  clearLists();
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
  const prediction = predictionsEnd;
  const shift = voteShift - 2;
  voteShift = shift;
  storeWord(prediction + PREDICTED, byte | 256);
  storeWord(prediction + FEATURE_PAIR, featureFor(name, context) & -8);
  storeWord(prediction + VOTE_SHIFT, shift);
  predictionsEnd = prediction + PREDICTION_BYTES * flag(byte !== NO_BYTE);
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
  storeWord(bucket, 0);
  storeWord(bucket + 4, 0);
  storeWord(bucket + 8, 0);
  storeWord(bucket + 12, 0);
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
  const set =
    2 +
    (state >> LAST_BIT_SHIFT) +
    2 * flag((state & OTHER_COUNT) !== 0) +
    4 * flag((state & SAME_COUNT) > 2);
  return set - flag(state === 0);
}

/**
 * A prediction's vote: 0 if it disagrees with the bits so far, and else 2 plus its next bit.
 * @inline
 */
function voteOf(prediction: i32, shift: i32, known: i32): i32 {
  const next = (loadWord(prediction + PREDICTED) >> shift) ^ (known << 1);
  return (next + 2) & -flag(next < 2);
}

/**
 * The feature of a prediction with this vote, or `NO_FEATURE`, which is 0.
 * @inline
 */
function featureOf(prediction: i32, vote: i32): i32 {
  return (loadWord(prediction + FEATURE_PAIR) + ((vote & 1) << 2)) & -(vote >> 1);
}

/** @inline */
function votesFeature(use: i32, votes: i32, shift: i32): i32 {
  return featureFor(use, ((votes >>> voteShift) << 1) | flag(shift === 7));
}

/**
 * The address of a history context's state for the next decision. `row` is that context's place in the list.
 * @inline
 */
function stateIn(row: i32, node: i32): i32 {
  return loadWord(BUCKETS + 4 * row) + node;
}

/** @inline */
function stateFeature(set: i32, row: i32, node: i32): i32 {
  return set + row * ROW_BYTES + (load8(stateIn(row, node)) << 2);
}

/** @inline */
function updateState(row: i32, node: i32, bit: i32): void {
  const state = stateIn(row, node);
  store8(state, load8(NEXT_STATES + 2 * load8(state) + bit));
}

/** Codes a byte by any evidence. */
function codeByteByLists(byte: i32, use: i32): i32 {
  const shared = STATE_WEIGHTS + use * SETS * SET_BYTES;
  const rows = historyBytes >> 2;
  const last = predictionsEnd;
  const isRich = rich !== 0;
  let known: i32 = 1;
  let node: i32 = 1;
  for (let shift: i32 = 7; shift >= 0; shift--) {
    if ((shift & 3) === 3) {
      node = 1;
      findBuckets(known);
    }
    let votes: i32 = 0;
    let end = FEATURES;
    for (let prediction = PREDICTIONS; prediction < last; prediction += PREDICTION_BYTES) {
      const vote = voteOf(prediction, shift, known);
      votes |= vote << loadWord(prediction + VOTE_SHIFT);
      storeWord(end, loadWord(prediction + FEATURE_PAIR) + ((vote & 1) << 2));
      end += (vote & 2) << 1;
    }
    storeWord(end, votesFeature(use, votes, shift));
    end += 4;
    for (let row: i32 = 0, set = 1 + shift; row < rows; row++) {
      const state = load8(stateIn(row, node));
      const weight = shared + row * ROW_BYTES + (state << 2);
      storeWord(end, weight);
      end += 4;
      if (!isRich) continue;
      storeWord(end, weight + set * SET_BYTES);
      end += 4;
      set = setAfter(state);
    }
    const bit = decideByList((byte >> shift) & 1, end);
    for (let row: i32 = 0; row < rows; row++) updateState(row, node, bit);
    known = 2 * known + bit;
    node = 2 * node + bit;
  }
  return known & 255;
}

/**
 * Gives what `codeByteByLists` would for the light model if there are at most eight features: the votes, three or four
 * history contexts, and either three predictions or two and a fifth history context. It is faster, because the features
 * stay in registers.
 */
function codeByteByEight(byte: i32, use: i32): i32 {
  const shared = STATE_WEIGHTS + use * SETS * SET_BYTES;
  const rows = historyBytes >> 2;
  const first = PREDICTIONS;
  const second = first + PREDICTION_BYTES;
  const third = second + PREDICTION_BYTES;
  // A prediction of 0 never agrees, since it lacks the leading 1.
  for (let unused = predictionsEnd; unused <= third; unused += PREDICTION_BYTES)
    storeWord(unused + PREDICTED, 0);
  const hasThird = predictionsEnd > third;
  let known: i32 = 1;
  let node: i32 = 1;
  for (let shift: i32 = 7; shift >= 0; shift--) {
    if ((shift & 3) === 3) {
      node = 1;
      findBuckets(known);
    }
    const firstVote = voteOf(first, shift, known);
    const secondVote = voteOf(second, shift, known);
    let votes = (firstVote << loadWord(first + VOTE_SHIFT)) | (secondVote << loadWord(second + VOTE_SHIFT));
    let spare = NO_FEATURE;
    if (hasThird) {
      const thirdVote = voteOf(third, shift, known);
      votes |= thirdVote << loadWord(third + VOTE_SHIFT);
      spare = featureOf(third, thirdVote);
    } else if (rows > 4) spare = stateFeature(shared, 4, node);
    const bit = decideByEight(
      (byte >> shift) & 1,
      featureOf(first, firstVote),
      featureOf(second, secondVote),
      spare,
      votesFeature(use, votes, shift),
      stateFeature(shared, 0, node),
      stateFeature(shared, 1, node),
      stateFeature(shared, 2, node),
      rows > 3 ? stateFeature(shared, 3, node) : NO_FEATURE,
    );
    updateState(0, node, bit);
    updateState(1, node, bit);
    updateState(2, node, bit);
    if (rows > 3) updateState(3, node, bit);
    if (rows > 4) updateState(4, node, bit);
    known = 2 * known + bit;
    node = 2 * node + bit;
  }
  return known & 255;
}

/** Codes a byte by the listed evidence. `use` is one of the three names of the byte coder's uses. */
export function codeByte(byte: i32, use: i32): i32 {
  const isFew = rich === 0 && predictionsEnd <= PREDICTIONS + 3 * PREDICTION_BYTES;
  const coded = isFew ? codeByteByEight(byte, use) : codeByteByLists(byte, use);
  clearLists();
  return coded;
}
