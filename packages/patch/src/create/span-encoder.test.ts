import { expect, test } from "vitest";
import { MIN_WINDOW } from "../format/window";
import { MAX_SEGMENTS } from "../kernel/layout";
import { limitSegments } from "./span-encoder";

const SEGMENT_LENGTH = 10;
const FULL = SEGMENT_LENGTH * MAX_SEGMENTS;

test.each([
  ["fits exactly", FULL, MAX_SEGMENTS, FULL],
  ["has much left", FULL + MIN_WINDOW, MAX_SEGMENTS, FULL],
  ["has a byte too few left", FULL + MIN_WINDOW - 1, MAX_SEGMENTS, FULL - 1],
  ["has a segment too few left", FULL + MIN_WINDOW - SEGMENT_LENGTH, MAX_SEGMENTS - 1, FULL - SEGMENT_LENGTH],
  ["has 6 bytes left", FULL + 6, MAX_SEGMENTS - (MIN_WINDOW - 6) / SEGMENT_LENGTH, FULL + 6 - MIN_WINDOW],
])("a span that %s at the limit for segments", (_, targetEnd, count, end) => {
  const words = new Int32Array(2 * MAX_SEGMENTS).map((_, index) => SEGMENT_LENGTH * ((index >> 1) + 1));
  expect(limitSegments(words, 0, MAX_SEGMENTS, targetEnd)).toBe(count);
  expect(words[2 * count - 2]).toBe(end);
});
