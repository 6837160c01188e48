/// <reference path="./kernel.d.ts" />
// Sums and updates of features. A feature is a word with a signed weight in its upper 18 bits and a variance in its
// lower 14. A list holds the addresses of features, and is never empty.
//
// An update moves a weight by `step` times its variance, and lowers the variance by `shrink` times its square. One
// feature may come twice in a decision, so all are read before any is written.
import { VALUES_OFFSET, VARIANCE_FLOOR, VARIANCE_MASK, WEIGHT_SHIFT } from "./feature-layout";

/** Returns the sum of the weights, and leaves in the 16 bytes at `variances` what `varianceSum` needs. */
export function sumFeatures(list: i32, end: i32, variances: i32): i32 {
  let weight = 0;
  let variance = 0;
  for (let at = list >> 2; at < end >> 2; at++) {
    const feature = words[words[at] >> 2];
    words[at + (VALUES_OFFSET >> 2)] = feature;
    weight += feature >> WEIGHT_SHIFT;
    variance += feature & VARIANCE_MASK;
  }
  words[variances >> 2] = variance;
  return weight;
}

export function varianceSum(variances: i32): i32 {
  return words[variances >> 2];
}

function updated(feature: i32, step: i32, shrink: i32, rounding: i32): i32 {
  const variance = feature & VARIANCE_MASK;
  const moved = (Math.imul(variance, step) + rounding) >> 16;
  const learnt = (Math.imul(Math.imul(variance, variance - VARIANCE_FLOOR) >> 13, shrink) + rounding) >> 16;
  return feature + (moved << WEIGHT_SHIFT) - learnt;
}

/** Updates the features of the list that was last summed. */
export function updateFeatures(list: i32, end: i32, step: i32, shrink: i32, rounding: i32): void {
  for (let at = list >> 2; at < end >> 2; at++)
    words[words[at] >> 2] = updated(words[at + (VALUES_OFFSET >> 2)], step, shrink, rounding);
}

/** Updates the features at four addresses. */
export function updateFour(
  first: i32,
  second: i32,
  third: i32,
  fourth: i32,
  step: i32,
  shrink: i32,
  rounding: i32,
): void {
  const secondValue = words[second >> 2];
  const thirdValue = words[third >> 2];
  const fourthValue = words[fourth >> 2];
  words[first >> 2] = updated(words[first >> 2], step, shrink, rounding);
  words[second >> 2] = updated(secondValue, step, shrink, rounding);
  words[third >> 2] = updated(thirdValue, step, shrink, rounding);
  words[fourth >> 2] = updated(fourthValue, step, shrink, rounding);
}
