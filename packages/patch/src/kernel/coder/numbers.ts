// Flags and numbers, each predicted from up to three contexts.
import { bitLength, flag, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { hash } from "../hash";
import { FEATURES } from "../layout";
import { learnCues, withCues } from "./cues";
import { decide, withContext } from "./mixer";

let first: i32 = 0;
let second: i32 = 0;
let third: i32 = 0;

export function setContexts(one: i32, two: i32, three: i32): void {
  first = one;
  second = two;
  third = three;
}

function codeNode(bit: i32, name: i32, node: i32, listed: i32): i32 {
  const key = hash(name, node);
  let end = withContext(listed, key, 0);
  end = withContext(end, key + 1, first);
  end = withContext(end, key + 2, second);
  return decide(bit, withContext(end, key + 3, third));
}

/** Codes a bit of the thing called `name`. `node` says which of its bits that is. */
export function codeFlag(bit: i32, name: i32, node: i32): i32 {
  return codeNode(bit, name, node, FEATURES);
}

/** Codes the lowest `count` bits of a number whose higher bits are `known`. The cues count from `base`. */
export function codeLowBits(value: i32, name: i32, known: i32, count: i32, base: i32): i32 {
  let number = known;
  for (let shift = count - 1; shift >= 0; shift--) {
    const low = (number << (shift + 1)) - base;
    let end =
      count < 13 ? withCues(100 + 8 * (name & 1), low, low + (1 << shift), low + (2 << shift)) : FEATURES;
    if (end !== FEATURES) end = withContext(end, hash(name, shift), shift < 3 ? number & 1 : 0);
    number = 2 * number + codeNode((value >> shift) & 1, name + 64 * (count + 1), number, end);
  }
  return number;
}

/**
 * Codes a number from 0 to 2^30 - 2. The bit length of `value + 1` comes first, in unary, and then its bits below the
 * highest.
 */
export function codeNumber(value: i32, name: i32): i32 {
  const length = bitLength(value + 1) - 1;
  let count: i32 = 0;
  for (; count < 29; count++) {
    const end = withCues(
      120 + 8 * (name & 1) + 16 * smaller(count >> 2, 2),
      (1 << count) - 1,
      (2 << count) - 1,
      (2 << count) - 1,
    );
    if (codeNode(flag(length > count), name, count, end) === 0) break;
  }
  const number = codeLowBits(value + 1, name, 1, count, 1) - 1;
  learnCues(number);
  return number;
}

/** Codes a number below `count`, by halving. */
export function codeBelow(value: i32, name: i32, count: i32): i32 {
  let low: i32 = 0;
  for (let high = count; high - low > 1; ) {
    const middle = (low + high) >> 1;
    const node = 4 * smaller(high - low, 8) + 2 * flag(low === 0) + flag(high === count);
    if (codeNode(flag(value >= middle), name, node, withCues(170, low, middle, high)) !== 0) low = middle;
    else high = middle;
  }
  learnCues(low);
  return low;
}
