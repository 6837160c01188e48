// The smallest delta, as a shortest path. A longer prefix of the target never costs less, so for each cost
// only the furthest position matters, and a segment may as well start there. The one exception is a copy
// whose offset would gain a digit by starting later; it may as well start at the last offset of its width.
// docs/algorithm.md has the argument in full.

import type { Job } from "@fossildelta/runtime/jobs/job";
import type { WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { isContinuationByte } from "@fossildelta/runtime/text/utf8";
import { kernelOf } from "../backend/kernel";
import { digits } from "../kernel/digits";
import { FixedOffsetMatch } from "./fixed-offset-match";
import { Frontier } from "./frontier";
import { LongestMatch, type Range } from "./longest-match";
import { sortSuffixes } from "./suffix-array";

/** A shorter copy costs no less than an insert of its bytes. */
const MIN_COPY = 3;
/** This many bytes of the target are searched between two chances to report progress or stop. */
const SLICE = 32768;

/** Roughly how many bytes of the source count as progress each time the sort pauses. */
const SORTED_PER_PAUSE = 131072;

interface Matchers {
  /** Entry `n` finds the longest match whose offset has at most `n + 1` digits. */
  longest: LongestMatch[];
  /** For each number of digits except the largest, the match at the highest offset that has that many. */
  anchored: FixedOffsetMatch[];
}

function below(order: Int32Array, bound: number): Int32Array {
  const kept = new Int32Array(bound);
  for (let slot = 0, count = 0; count < bound; slot++) {
    kept[count] = order[slot];
    count += (order[slot] - bound) >>> 31;
  }
  return kept;
}

function* buildMatchers(memory: WorkMemory, source: Range, free: number, text: boolean): Job<Matchers> {
  const { bytes } = memory;
  const { runForward } = kernelOf(memory);
  let order: Int32Array = memory.words.subarray(free >> 2, (free >> 2) + source.length);
  let unreported = source.length;
  for (const _ of sortSuffixes(memory, source.start, source.length, free)) {
    const share = Math.min(unreported, SORTED_PER_PAUSE);
    unreported -= share;
    yield share;
  }
  yield unreported;
  const longest = [new LongestMatch(bytes, source, order, runForward)];
  const anchored = [];
  while (order.length > 64) {
    order = below(order, 1 << (6 * digits(order.length - 1) - 6));
    longest.unshift(new LongestMatch(bytes, source, order, runForward));
    let offset = order.length - 1;
    while (text && isContinuationByte(bytes[source.start + offset])) offset--;
    anchored.push(new FixedOffsetMatch(memory, source, offset));
    yield 0;
  }
  return { longest, anchored };
}

/** Offers every copy that can be best among those from the positions that `cost` is the first to reach. */
function offerCopiesFrom(
  frontier: Frontier,
  matchers: Matchers,
  cost: number,
  first: number,
  end: number,
): void {
  const last = frontier.reach[cost];
  for (let width = matchers.longest.length; width > 0; ) {
    const matcher = matchers.longest[width - 1];
    const length = matcher.find(last, end - last);
    if (length < MIN_COPY) break;
    frontier.offerCopies(cost, last, matcher.offset, length);
    width = digits(matcher.offset) - 1;
  }
  for (const matcher of matchers.anchored) {
    for (let start = matcher.skip(first, last); start < last; start = matcher.skip(start + 1, last)) {
      const length = matcher.lengthAt(start, end);
      if (length >= MIN_COPY && start + length > last)
        frontier.offerCopies(cost, start, matcher.offset, length);
    }
  }
}

/** Calls `visit` with each copy of a smallest delta, last first. Yields the bytes passed. The sort works at `free`. */
export function* findSmallest(
  memory: WorkMemory,
  source: Range,
  target: Range,
  free: number,
  text: boolean,
  visit: (start: number, end: number, offset: number) => void,
): Job {
  const matchers = yield* buildMatchers(memory, source, free, text);
  const frontier = new Frontier(memory.bytes, target, text);
  const { reach } = frontier;
  const end = target.start + target.length;
  let cost = 0;
  while (reach[cost] < end) {
    const from = reach[cost];
    while (reach[cost] < Math.min(end, from + SLICE)) {
      offerCopiesFrom(frontier, matchers, cost, cost === 0 ? target.start : reach[cost - 1] + 1, end);
      while (!frontier.settle(++cost));
    }
    yield reach[cost] - from;
  }
  frontier.traceCopies(cost, visit);
}
