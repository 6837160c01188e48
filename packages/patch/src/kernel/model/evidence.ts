// Lists the evidence for the next decision or byte in memory, and hands it to the coder. Each piece of evidence has a
// name, a number that means nothing but keeps it apart from the others in the tables. The names are part of the format.
import { storeWord } from "@fossildelta/runtime/primitives/memory";
import { hash } from "../hash";
import { CONTEXTS, EXPECTATIONS, FEATURES } from "../layout";
import { weightBits, weights } from "./window";

let featuresEnd: i32 = FEATURES;
let historyBytes: i32 = 0;
let expectationBytes: i32 = 0;

function weightOf(name: i32, context: i32): i32 {
  return weights + ((hash(name, context) >>> (32 - weightBits)) << 2);
}

/** Adds the feature that stands for a context. `name` tells it from equal contexts of other features. */
export function use(name: i32, context: i32): void {
  storeWord(featuresEnd, weightOf(name, context));
  featuresEnd += 4;
}

export function decide(bit: i32): i32 {
  const end = featuresEnd;
  featuresEnd = FEATURES;
  return coder.decide(bit, end);
}

export function addHistory(name: i32, context: i32): void {
  storeWord(CONTEXTS + historyBytes, hash(name, context));
  historyBytes += 4;
}

/** `byte` is 512 to expect nothing. `context` says how far the expectation can be trusted. */
export function addExpectation(byte: i32, name: i32, context: i32): void {
  storeWord(EXPECTATIONS + expectationBytes, byte | 256);
  storeWord(EXPECTATIONS + expectationBytes + 4, weightOf(name, context) & -8);
  expectationBytes += 8;
}

export function codeByte(byte: i32, purpose: i32): i32 {
  const coded = coder.codeByte(byte, purpose, historyBytes, expectationBytes);
  historyBytes = 0;
  expectationBytes = 0;
  return coded;
}
