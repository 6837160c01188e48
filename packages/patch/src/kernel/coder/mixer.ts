// The context mixer, which predicts each decision by logistic regression. A feature is a word that holds a weight in its
// upper 18 bits and that weight's variance in its lower 14, both in units of 2^-13. The weights of a decision's features
// add up to its log odds. Each weight then moves in proportion to its variance, which shrinks as it is learnt.
// docs/patch-model.md, "The mixer".
//
// `decide` is the plain way: list features with `addContext`, and then call it. The other `decide` functions give the same
// result sooner, each for one shape of caller. Priming is the range coder's concern, in `codeBit`.
import { larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { NO_FEATURE, WEIGHT_SHIFT } from "@fossildelta/runtime/primitives/feature-layout";
import {
  sumFeatures,
  updateFeatures,
  updateFour,
  varianceSum,
} from "@fossildelta/runtime/primitives/features";
import { fillWords, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { FEATURES, PROBABILITIES, VARIANCES } from "../layout";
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

/** `table` has 2^`bits` features. */
export function resetMixer(table: i32, bits: i32): void {
  weights = table;
  weightShift = 32 - bits;
  featuresEnd = FEATURES;
  storeWord(NO_FEATURE, 0);
  dither = 0;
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
 * Lists a feature for the next decision, unless `isPresent` is 0.
 * @inline
 */
export function addFeature(feature: i32, isPresent: i32): void {
  const end = featuresEnd;
  storeWord(end, feature);
  featuresEnd = end + 4 * isPresent;
}

/** @inline */
export function addContext(name: i32, context: i32): void {
  addFeature(featureFor(name, context), 1);
}

/**
 * The logistic function of a sum of weights.
 * @inline
 */
function probabilityOf(odds: i32): i32 {
  return loadWord(PROBABILITIES + (smaller(larger((odds >> 5) + ODDS_LIMIT, 0), 2 * ODDS_LIMIT) << 2));
}

/** @inline */
function isSmall(error: i32): boolean {
  // As one test, since either of two would be taken for half of all decisions.
  return ((error + SMALL_ERROR - 1) | (SMALL_ERROR - 1 - error)) >= 0;
}

/** @inline */
function uncertaintyOf(probability: i32): i32 {
  return multiply(probability, 65536 - probability) >> 16;
}

/**
 * The more that the features are in doubt together, the less each of them learns from one error.
 * @inline
 */
function gainFor(variance: i32, uncertainty: i32): i32 {
  return ((1 << 27) / (8192 + (multiply(variance >> 3, uncertainty) >> 13))) | 0;
}

/** @inline */
function nextRounding(): i32 {
  const rounding = (dither + DITHER_STEP) & 0xffff;
  dither = rounding;
  return rounding;
}

/**
 * Codes a bit by the listed features, and learns from it.
 * @inline
 */
export function decide(bit: i32): i32 {
  const end = featuresEnd;
  featuresEnd = FEATURES;
  return decideByList(bit, end);
}

/**
 * Learns from the error of a prediction by the list that was last summed.
 * @inline
 */
function learnByList(end: i32, error: i32, probability: i32): void {
  const uncertainty = uncertaintyOf(probability);
  const gain = gainFor(varianceSum(VARIANCES), uncertainty);
  updateFeatures(
    FEATURES,
    end,
    multiply(error, gain) >> 14,
    multiply(uncertainty, gain) >> 14,
    nextRounding(),
  );
}

/** As `decide`, for a caller that has written the list itself, up to `end`. */
export function decideByList(bit: i32, end: i32): i32 {
  const probability = probabilityOf(sumFeatures(FEATURES, end, VARIANCES));
  const outcome = codeBit(bit, probability);
  const error = (outcome << 16) - probability;
  if (!isSmall(error)) learnByList(end, error, probability);
  return outcome;
}

/**
 * Puts a feature at a place of the list for `decideByOdds`, and returns its weight.
 * @inline
 */
export function weighFeature(index: i32, feature: i32): i32 {
  storeWord(FEATURES + 4 * index, feature);
  return loadWord(feature) >> WEIGHT_SHIFT;
}

/**
 * As `decide`, for a caller that has added up the weights of its `count` features. That is quicker for decisions that
 * are mostly foreseen, since those never read the list.
 * @inline
 */
export function decideByOdds(bit: i32, odds: i32, count: i32): i32 {
  const probability = probabilityOf(odds);
  const outcome = codeBit(bit, probability);
  const error = (outcome << 16) - probability;
  if (isSmall(error)) return outcome;
  const end = FEATURES + 4 * count;
  sumFeatures(FEATURES, end, VARIANCES);
  learnByList(end, error, probability);
  return outcome;
}

// Nearly all decisions of the light model have at most four or eight features. The two functions below give what `decide`
// would, without a list or a loop. `NO_FEATURE` fills the places that a decision does not need.

/** @inline */
function weightOfFour(first: i32, second: i32, third: i32, fourth: i32): i32 {
  return (
    (loadWord(first) >> WEIGHT_SHIFT) +
    (loadWord(second) >> WEIGHT_SHIFT) +
    ((loadWord(third) >> WEIGHT_SHIFT) + (loadWord(fourth) >> WEIGHT_SHIFT))
  );
}

/**
 * The sum of whole features. With their weights taken off, the variances are left.
 * @inline
 */
function sumOfFour(first: i32, second: i32, third: i32, fourth: i32): i32 {
  return (loadWord(first) + loadWord(second) + loadWord(third) + loadWord(fourth)) | 0;
}

export function decideByFour(bit: i32, first: i32, second: i32, third: i32, fourth: i32): i32 {
  const odds = weightOfFour(first, second, third, fourth);
  const probability = probabilityOf(odds);
  const outcome = codeBit(bit, probability);
  const error = (outcome << 16) - probability;
  if (isSmall(error)) return outcome;
  const uncertainty = uncertaintyOf(probability);
  const gain = gainFor((sumOfFour(first, second, third, fourth) - (odds << WEIGHT_SHIFT)) | 0, uncertainty);
  updateFour(
    first,
    second,
    third,
    fourth,
    multiply(error, gain) >> 14,
    multiply(uncertainty, gain) >> 14,
    nextRounding(),
  );
  return outcome;
}

/**
 * None of the last four features may be one of the first four.
 * @inline
 */
export function decideByEight(
  bit: i32,
  first: i32,
  second: i32,
  third: i32,
  fourth: i32,
  fifth: i32,
  sixth: i32,
  seventh: i32,
  eighth: i32,
): i32 {
  const odds = weightOfFour(first, second, third, fourth) + weightOfFour(fifth, sixth, seventh, eighth);
  const probability = probabilityOf(odds);
  const outcome = codeBit(bit, probability);
  const error = (outcome << 16) - probability;
  if (isSmall(error)) return outcome;
  const sum = sumOfFour(first, second, third, fourth) + sumOfFour(fifth, sixth, seventh, eighth);
  const uncertainty = uncertaintyOf(probability);
  const gain = gainFor((sum - (odds << WEIGHT_SHIFT)) | 0, uncertainty);
  const step = multiply(error, gain) >> 14;
  const shrink = multiply(uncertainty, gain) >> 14;
  const rounding = nextRounding();
  updateFour(first, second, third, fourth, step, shrink, rounding);
  updateFour(fifth, sixth, seventh, eighth, step, shrink, rounding);
  return outcome;
}

/**
 * As `decide`, with four more features after those that are listed. There are none in most decisions.
 * @inline
 */
export function decideWithFour(bit: i32, first: i32, second: i32, third: i32, fourth: i32): i32 {
  const end = featuresEnd;
  if (end === FEATURES) return decideByFour(bit, first, second, third, fourth);
  storeWord(end, first);
  storeWord(end + 4, second);
  storeWord(end + 8, third);
  storeWord(end + 12, fourth);
  featuresEnd = FEATURES;
  return decideByList(bit, end + 16);
}
