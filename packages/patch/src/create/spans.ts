// A target that does not fit in one window beside its source is cut into spans. Most spans copy from no other, so
// threads can apply them at the same time. The spans never depend on the number of threads.
import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { Range } from "../format/window";
import { SourceAnchors } from "./excerpt";
import { Repeats } from "./repeats";

/** The most bytes of a whole window. Of a source that is over its limit, a window gets an excerpt. */
export const WINDOW_LIMITS = { whole: 67108864, target: 25165824, source: 37748736 };
export type WindowLimits = typeof WINDOW_LIMITS;

/**
 * Spans differ much in their work, and with this many, four threads still end at about the same time. To reach it, spans
 * shrink to about half of their limit, but no further, since the model learns anew in each.
 */
const BALANCED_SPANS = 8;

/** A range of the target, and what it can copy from: parts of the source, and so many bytes of the target before it. */
export interface Span extends Range {
  ranges: Range[];
  kept: number;
}

export function spanCount(sourceSize: number, targetSize: number, limits: WindowLimits): number {
  if (sourceSize + targetSize <= limits.whole) return 1;
  const fewest = Math.ceil(targetSize / limits.target);
  // With little source, most copies come from the target itself, and those gain most from long spans.
  if (sourceSize <= limits.source) return fewest;
  return Math.max(fewest, Math.min(BALANCED_SPANS, Math.round((2 * targetSize) / limits.target)));
}

/** Runs `encode` on each span in turn. They have equal lengths, apart from rounding. */
export function* forEachSpan(
  source: Input,
  target: Input,
  limits: WindowLimits,
  encode: (span: Span) => Job,
): Job {
  if (target.size === 0) return;
  if (source.size + target.size <= limits.whole)
    return yield* encode({
      start: 0,
      length: target.size,
      kept: 0,
      ranges: [{ start: 0, length: source.size }],
    });
  const count = spanCount(source.size, target.size, limits);
  const room = limits.whole - Math.ceil(target.size / count) - Math.min(source.size, limits.source);
  const anchors = new SourceAnchors(source);
  const repeats = new Repeats();
  // A span can keep only what the one before it holds. So each waits here until no later one can reach back past it.
  const waiting: Span[] = [];
  yield* anchors.build();
  for (let index = 0, start = 0; index < count; index++) {
    const length = Math.ceil((target.size - start) / (count - index));
    const reach = Math.max(start - room, 0);
    repeats.beginSpan(start, reach);
    const ranges = yield* anchors.excerptFor(target, { start, length }, limits.source, (key, offset) =>
      repeats.add(key, offset),
    );
    waiting.push({ start, length, ranges, kept: 0 });
    if (repeats.isWorthKeeping())
      for (const span of waiting) span.kept = Math.max(span.kept, span.start - reach);
    start += length;
    while (waiting[0]?.start <= Math.max(start - room, 0)) yield* encode(waiting.shift() as Span);
  }
  for (const span of waiting) yield* encode(span);
}
