import type { Job } from "@fossildelta/runtime/jobs/job";
import { after, lendMemory, releaseMemory, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import {
  encodeWindow,
  MAX_WINDOW,
  MIN_WINDOW,
  type Range,
  type Region,
  storedWindow,
  totalLength,
  type Window,
} from "../format/window";
import { DATA, MAX_SEGMENTS, SEGMENT_BYTES } from "../kernel/layout";
import { boundsOf, load } from "../model";
import { align, alignerBytes, segmentBytes } from "./align";
import { encodeBlocks } from "./encode-window";
import { effortFor, type PatchLevel, settingsFor, tableRoom } from "./levels";
import { regionsOf, type Side } from "./regions";
import type { Span } from "./spans";
import { survey } from "./survey";

type Plan = Pick<Window, "ranges" | "kept" | "length">;

/** The regions of the first `size` bytes. */
function cutRegions(regions: Region[], size: number): Region[] {
  let left = size;
  return regions.flatMap((region) => {
    const length = Math.min(region.length, left);
    left -= length;
    return length > 0 ? [{ ...region, length }] : [];
  });
}

/**
 * Ends a window within the limit for segments, and returns their number. If that cuts the window short, enough is left
 * for another one. So many segments cover several times that much, since none is worth its price for a few bytes.
 */
export function limitSegments(words: Int32Array, segments: number, found: number, targetEnd: number): number {
  const endOf = (count: number): number => (segments + (count - 1) * SEGMENT_BYTES) >> 2;
  let count = Math.min(found, MAX_SEGMENTS);
  if (words[endOf(count)] === targetEnd) return count;
  const last = targetEnd - MIN_WINDOW;
  while (words[endOf(count - 1)] >= last) count--;
  words[endOf(count)] = Math.min(words[endOf(count)], last);
  return count;
}

/** Makes the windows that turn one side into spans of the other. */
export class SpanEncoder {
  readonly #memory: WorkMemory;
  readonly #source: Side;
  readonly #target: Side;
  readonly #level: PatchLevel;
  readonly #segments: number;
  /**
   * The address of the aligner's scratch room. After aligning, that room holds the true target and the model's
   * tables.
   */
  readonly #scratch: number;

  constructor(source: Side, target: Side, level: PatchLevel) {
    this.#source = source;
    this.#target = target;
    this.#level = level;
    const size = Math.min(source.input.size + target.input.size, MAX_WINDOW);
    const length = Math.min(target.input.size, size);
    this.#segments = after(DATA, size);
    this.#scratch = after(this.#segments, segmentBytes(length));
    const tables = tableRoom(level, size);
    this.#memory = lendMemory(
      this.#scratch + Math.max(alignerBytes(size, effortFor(level, size)), after(0, length) + tables),
    );
  }

  /**
   * Puts out the windows of a span, which is most often just one. A later one keeps all of the span before it. Its
   * progress is the span's length in all.
   */
  *encode(span: Span): Job {
    const { start, length, ranges } = span;
    const [sourceSize, targetSize] = [this.#source.input.size, this.#target.input.size];
    let reported = start;
    // A window that is cut short has reported bytes that the next one passes again.
    const reach = (place: number): number => {
      const gained = Math.max(place - reported, 0);
      reported += gained;
      return gained;
    };
    for (let offset = start, kept = span.kept; offset < start + length; ) {
      const job = this.#encodeWindow({ ranges, kept, length: start + length - offset }, offset);
      let step = job.next();
      for (let passed = 2 * offset; !step.done; step = job.next()) {
        if (typeof step.value === "number") passed += step.value;
        yield typeof step.value === "number" ? reach(Math.floor(passed / 2)) : step.value;
      }
      const { window, blocks } = step.value;
      yield encodeWindow(window, sourceSize, targetSize - offset);
      yield* blocks;
      offset += window.length;
      kept = window.kept + window.length;
      yield reach(offset);
    }
  }

  release(): void {
    releaseMemory(this.#memory);
  }

  /**
   * Codes the window at `offset` in the target. It is shorter than planned if it reaches the limit for segments. Each
   * byte is yielded as progress twice: once when it is aligned, and once when it is coded.
   */
  *#encodeWindow(plan: Plan, offset: number): Job<{ window: Window; blocks: Uint8Array[] }> {
    const memory = this.#memory;
    const bounds = boundsOf(plan);
    const { sourceEnd, targetStart } = bounds;
    const reach: Range = { start: offset - plan.kept, length: plan.kept + plan.length };
    yield* load(this.#source.input, plan.ranges, memory, DATA);
    yield* load(this.#target.input, [reach], memory, sourceEnd);
    // The kernels read a little past both ends of the window, and what earlier jobs left there must not affect the
    // patch.
    memory.bytes.fill(0, DATA - 256, DATA).fill(0, bounds.targetEnd, bounds.targetEnd + 64);
    const { regions, extent } = regionsOf(memory.view, this.#source, plan.ranges, this.#target, reach);
    const effort = effortFor(
      this.#level,
      Math.min(this.#source.input.size + this.#target.input.size, MAX_WINDOW),
    );
    const found = yield* align(memory, bounds, regions, effort, this.#segments, this.#scratch);
    const segmentCount = limitSegments(memory.words, this.#segments, found, bounds.targetEnd);
    const targetEnd = memory.words[(this.#segments + (segmentCount - 1) * SEGMENT_BYTES) >> 2];
    const length = targetEnd - targetStart;
    const { noise, ...counts } = yield* survey(memory, this.#segments, segmentCount, targetStart);
    const truth = memory.bytes.subarray(this.#scratch, this.#scratch + length);
    const stored = { window: storedWindow(length), blocks: [truth] };
    memory.bytes.copyWithin(this.#scratch, targetStart, targetEnd);
    // A stored window drops what is kept, but the next span may count on that.
    const mayBeStored = plan.kept === 0;
    if (mayBeStored && totalLength(noise) === length) return stored;

    const work = {
      ...counts,
      extent,
      segments: segmentCount,
      sourceBytes: targetStart - DATA,
      targetBytes: length,
    };
    const window = {
      ...plan,
      ...settingsFor(this.#level, work),
      length,
      segmentCount,
      regions: cutRegions(regions, targetEnd - DATA),
    };
    const places = {
      segments: this.#segments,
      tables: after(this.#scratch, length),
      trueOffset: this.#scratch - targetStart,
    };
    const blocks = yield* encodeBlocks(memory, window, noise, places);
    const headBytes = encodeWindow(window, this.#source.input.size, length).length;
    return mayBeStored && headBytes + totalLength(blocks) >= length ? stored : { window, blocks };
  }
}
