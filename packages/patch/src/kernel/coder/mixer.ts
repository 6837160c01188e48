// Each decision is predicted by logistic regression. A feature is a word that holds a weight in its upper 18 bits
// and that weight's variance in its lower 14, both in units of 2^-13. The weights of a decision's features add up
// to its log odds. Each weight then moves in proportion to its variance, which shrinks as it is learnt.
import { larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { sumFeatures, updateFeatures } from "@fossildelta/runtime/primitives/features";
import { fillWords, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { FEATURES, PROBABILITIES, VARIANCE, ZERO } from "../layout";
import { codeBit } from "./range-coder";

/** Log odds reach this far either way, in units of 2^-8. */
const ODDS_LIMIT: i32 = 2816;
/**
 * The variance of a weight that has not been learnt yet. It is about 0.5, so that a feature counts from its second
 * use on.
 */
const FIRST_VARIANCE: i32 = 4200;
/** A prediction that is off by less than this many 65536ths teaches too little to be worth the time. */
const SMALL_ERROR: i32 = 160;

let weights: i32 = 0;
let weightShift: i32 = 0;
/** Rounds each update up or down in turn, so that small ones are not lost. */
let dither: i32 = 0;
/** While this is set, decisions are learnt from but not coded. */
let isTraining: boolean = false;

export function setTraining(value: boolean): void {
  isTraining = value;
}

export function resetMixer(table: i32, bits: i32): void {
  weights = table;
  weightShift = 32 - bits;
  storeWord(ZERO, 0);
  dither = 0;
  isTraining = false;
  fillWords(weights, 1 << bits, FIRST_VARIANCE);
  for (let step: i32 = 0, odds: i32 = 1 << 29; step <= ODDS_LIMIT; step++) {
    const unlikely = (odds / (((1 << 29) + odds) >> 16)) | 0;
    storeWord(PROBABILITIES + ((ODDS_LIMIT - step) << 2), unlikely);
    storeWord(PROBABILITIES + ((ODDS_LIMIT + step) << 2), 65536 - unlikely);
    odds -= odds >> 8;
  }
}

/** Adds a feature to the list that ends at `end`, and returns the new end. */
export function withFeature(end: i32, address: i32): i32 {
  storeWord(end, address);
  return end + 4;
}

/** The address of the weight that a hash selects. */
function weightAt(hashed: i32): i32 {
  return weights + ((hashed >>> weightShift) << 2);
}

/** Adds the feature that stands for a context. `name` tells it from equal contexts of other features. */
export function withContext(end: i32, name: i32, context: i32): i32 {
  return withFeature(end, weightAt(hash(name, context)));
}

/** Codes a bit by the features that are listed up to `end`, and learns from it. */
export function decide(bit: i32, end: i32): i32 {
  storeWord(end, ZERO);
  storeWord(end + 4, ZERO);
  storeWord(end + 8, ZERO);
  const odds = sumFeatures(FEATURES, end, VARIANCE);
  const probability = loadWord(
    PROBABILITIES + (smaller(larger((odds >> 5) + ODDS_LIMIT, 0), 2 * ODDS_LIMIT) << 2),
  );
  const outcome = isTraining ? bit : codeBit(bit, probability);
  const error = (outcome << 16) - probability;
  if (error > -SMALL_ERROR && error < SMALL_ERROR) return outcome;

  const spread = multiply(probability, 65536 - probability) >> 16;
  const gain = ((1 << 27) / (8192 + (multiply(loadWord(VARIANCE) >> 3, spread) >> 13))) | 0;
  const step = multiply(error, gain) >> 14;
  const shrink = multiply(spread, gain) >> 14;
  dither = (dither + 40503) & 0xffff;
  updateFeatures(FEATURES, end, step, shrink, dither);
  return outcome;
}
