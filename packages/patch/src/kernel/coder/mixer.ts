// The context mixer, which predicts each decision by logistic regression. A feature is a word that holds a weight in its
// upper 18 bits and that weight's variance in its lower 14, both in units of 2^-13. The weights of a decision's features
// add up to its log odds. Each weight then moves in proportion to its variance, which shrinks as it is learnt.
// docs/patch-model.md, "The mixer".
import { larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { sumFeatures, updateFeatures } from "@fossildelta/runtime/primitives/features";
import { fillWords, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { FEATURES, PROBABILITIES, VARIANCE_SUM, ZERO_FEATURE } from "../layout";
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
/** 65536 divided by the golden ratio, which spreads the roundings most evenly. */
const DITHER_STEP: i32 = 40503;

let weights: i32 = 0;
let weightShift: i32 = 0;
let featuresEnd: i32 = 0;
/** Rounds each update up or down in turn, so that small ones are not lost. */
let dither: i32 = 0;
/** While this is set, decisions are learnt from but not coded. */
export let isPriming: boolean = false;

export function setPriming(value: boolean): void {
  isPriming = value;
}

/** `table` has 2^`bits` features. */
export function resetMixer(table: i32, bits: i32): void {
  weights = table;
  weightShift = 32 - bits;
  featuresEnd = FEATURES;
  storeWord(ZERO_FEATURE, 0);
  dither = 0;
  isPriming = false;
  fillWords(weights, 1 << bits, FIRST_VARIANCE);
  for (let step: i32 = 0, odds: i32 = 1 << 29; step <= ODDS_LIMIT; step++) {
    const unlikely = (odds / (((1 << 29) + odds) >> 16)) | 0;
    storeWord(PROBABILITIES + ((ODDS_LIMIT - step) << 2), unlikely);
    storeWord(PROBABILITIES + ((ODDS_LIMIT + step) << 2), 65536 - unlikely);
    odds -= odds >> 8;
  }
}

/**
 * The address of the feature that stands for a context.
 * @inline
 */
export function featureFor(name: i32, context: i32): i32 {
  return weights + ((hash(name, context) >>> weightShift) << 2);
}

/**
 * Lists the feature that stands for a context, for the next decision.
 * @inline
 */
export function addContext(name: i32, context: i32): void {
  storeWord(featuresEnd, featureFor(name, context));
  featuresEnd += 4;
}

/** Codes a bit by the listed features, and learns from it. */
export function decide(bit: i32): i32 {
  const end = featuresEnd;
  featuresEnd = FEATURES;
  return decideByList(bit, end);
}

/** As `decide`, for a caller that has written the list itself, up to `end`. */
export function decideByList(bit: i32, end: i32): i32 {
  storeWord(end, ZERO_FEATURE);
  storeWord(end + 4, ZERO_FEATURE);
  storeWord(end + 8, ZERO_FEATURE);
  const odds = sumFeatures(FEATURES, end, VARIANCE_SUM);
  const probability = loadWord(
    PROBABILITIES + (smaller(larger((odds >> 5) + ODDS_LIMIT, 0), 2 * ODDS_LIMIT) << 2),
  );
  const outcome = isPriming ? bit : codeBit(bit, probability);
  const error = (outcome << 16) - probability;
  if (error > -SMALL_ERROR && error < SMALL_ERROR) return outcome;

  const uncertainty = multiply(probability, 65536 - probability) >> 16;
  const gain = ((1 << 27) / (8192 + (multiply(loadWord(VARIANCE_SUM) >> 3, uncertainty) >> 13))) | 0;
  dither = (dither + DITHER_STEP) & 0xffff;
  updateFeatures(FEATURES, end, multiply(error, gain) >> 14, multiply(uncertainty, gain) >> 14, dither);
  return outcome;
}
