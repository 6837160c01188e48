// Flags and numbers. A number is coded as a series of flags, each predicted from three contexts.
// docs/patch-model.md, "Flags and numbers".
import { bitLength, flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import * as names from "../contexts";
import { hash } from "../hash";
import { addBoundaryContexts, learnBoundary, reachesBoundary } from "./boundaries";
import { addContext, decideWithFour, featureFor } from "./mixer";

/** The boundary model helps with the low bits of a number only if they are at most so many. */
const MOST_HELPED_BITS: i32 = 12;
/** A number has at most this many bits below its highest. */
const MOST_LOW_BITS: i32 = 29;

let first: i32 = 0;
let second: i32 = 0;
let third: i32 = 0;

/** They hold for all flags and numbers until they are set again. */
export function setFlagContexts(one: i32, two: i32, three: i32): void {
  first = one;
  second = two;
  third = three;
}

/** Codes a bit of the thing called `name`. `node` says which of its bits that is. */
export function codeFlag(bit: i32, name: i32, node: i32): i32 {
  const key = hash(name, node);
  return decideWithFour(
    bit,
    featureFor(key, 0),
    featureFor(key + 1, first),
    featureFor(key + 2, second),
    featureFor(key + 3, third),
  );
}

/** Codes the lowest `count` bits of a number whose higher bits are `known`. The boundary model counts from `base`. */
export function codeLowBits(value: i32, name: i32, known: i32, count: i32, base: i32): i32 {
  let number = known;
  for (let shift = count - 1; shift >= 0; shift--) {
    const low = (number << (shift + 1)) - base;
    if (count <= MOST_HELPED_BITS && reachesBoundary(low + (2 << shift))) {
      addBoundaryContexts(
        names.BOUNDARY_IN_LOW_BITS + 8 * (name & 1),
        low,
        low + (1 << shift),
        low + (2 << shift),
      );
      addContext(hash(name, shift), shift < 3 ? number & 1 : 0);
    }
    number = 2 * number + codeFlag((value >> shift) & 1, name + 64 * (count + 1), number);
  }
  return number;
}

/**
 * Codes a number from 0 to 2^30 - 2 in an Elias gamma code. The bit length of `value + 1` comes first, in unary, and
 * then its bits below the highest.
 */
export function codeNumber(value: i32, name: i32): i32 {
  const length = bitLength(value + 1) - 1;
  let count: i32 = 0;
  for (; count < MOST_LOW_BITS; count++) {
    const high = (2 << count) - 1;
    if (reachesBoundary(high)) {
      const boundaryName = names.BOUNDARY_IN_BIT_COUNT + 8 * (name & 1) + 16 * smaller(count >> 2, 2);
      addBoundaryContexts(boundaryName, (1 << count) - 1, high, high);
    }
    if (codeFlag(flag(length > count), name, count) === 0) break;
  }
  const number = codeLowBits(value + 1, name, 1, count, 1) - 1;
  learnBoundary(number);
  return number;
}

/** Codes a number below `count`, by halving. */
export function codeBelow(value: i32, name: i32, count: i32): i32 {
  let low: i32 = 0;
  for (let high = count; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (reachesBoundary(high)) addBoundaryContexts(names.BOUNDARY_IN_HALVING, low, middle, high);
    const node = 4 * smaller(high - low, 8) + 2 * flag(low === 0) + flag(high === count);
    if (codeFlag(flag(value >= middle), name, node) !== 0) low = middle;
    else high = middle;
  }
  learnBoundary(low);
  return low;
}
