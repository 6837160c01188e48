/// <reference path="./kernel.d.ts" />
// Sums and updates of features. A feature is a word with a signed weight in its upper 18 bits and a variance in its
// lower 14. A list holds the addresses of features, and is padded to a multiple of four with that of a zero word.

/**
 * `sumFeatures` saves each feature's value this many bytes after its entry in the list, for `updateFeatures` to read.
 */
const VALUES_OFFSET: i32 = 256;
/** A variance shrinks towards this, so that a weight never stops following the data. */
const VARIANCE_FLOOR: i32 = 160;

/** Returns the sum of the weights, and stores that of the variances at `varianceSum`. */
export function sumFeatures(list: i32, end: i32, varianceSum: i32): i32 {
  let weight = 0;
  let variance = 0;
  for (let at = list >> 2; at < end >> 2; at++) {
    const feature = words[words[at] >> 2];
    words[at + (VALUES_OFFSET >> 2)] = feature;
    weight += feature >> 14;
    variance += feature & 0x3fff;
  }
  words[varianceSum >> 2] = variance;
  return weight;
}

/** Moves each weight by `step` times its variance, and lowers each variance by `shrink` times its square. */
export function updateFeatures(list: i32, end: i32, step: i32, shrink: i32, rounding: i32): void {
  for (let at = list >> 2; at < end >> 2; at++) {
    const feature = words[at + (VALUES_OFFSET >> 2)];
    const variance = feature & 0x3fff;
    const moved = (Math.imul(variance, step) + rounding) >> 16;
    const learnt = (Math.imul(Math.imul(variance, variance - VARIANCE_FLOOR) >> 13, shrink) + rounding) >> 16;
    words[words[at] >> 2] = feature + (moved << 14) - learnt;
  }
}
