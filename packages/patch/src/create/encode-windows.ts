import type { Job } from "@fossildelta/runtime/jobs/job";
import { after, lendMemory, releaseMemory, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import type { PatchWriter } from "../format/patch-writer";
import {
  encodeWindow,
  MAX_WINDOW,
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
import { SourceAnchors } from "./excerpt";
import { effortFor, type PatchLevel, settingsFor, tableRoom } from "./levels";
import { regionsOf, type Side } from "./regions";
import { survey } from "./survey";

/** How a window is shared out when source and target do not fit in one. The target gets 24 MiB, the source 36, and earlier target the rest. */
export const WINDOW_LIMITS = { whole: 67108864, target: 25165824, source: 37748736 };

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

/** Makes the windows that turn one side into the other. */
class WindowEncoder {
  readonly memory: WorkMemory;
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
    this.memory = lendMemory(
      this.#scratch + Math.max(alignerBytes(size, effortFor(level, size)), after(0, length) + tables),
    );
  }

  /**
   * Codes the window at `offset` in the target. It is shorter than planned if it reaches the limit for segments. Each
   * byte is yielded as progress twice: once when it is aligned, and once when it is coded.
   */
  *encode(plan: Plan, offset: number): Job<{ window: Window; blocks: Uint8Array[] }> {
    const { memory } = this;
    const bounds = boundsOf(plan);
    const { sourceEnd, targetStart } = bounds;
    const reach: Range = { start: offset - plan.kept, length: plan.kept + plan.length };
    yield* load(this.#source.input, plan.ranges, memory, DATA);
    yield* load(this.#target.input, [reach], memory, sourceEnd);
    // The kernels read a little past both ends of the window, and what earlier jobs left there must not affect the
    // patch.
    memory.bytes.fill(0, DATA - 256, DATA).fill(0, bounds.targetEnd, bounds.targetEnd + 64);
    const { regions, span } = regionsOf(memory.view, this.#source, plan.ranges, this.#target, reach);
    const effort = effortFor(
      this.#level,
      Math.min(this.#source.input.size + this.#target.input.size, MAX_WINDOW),
    );
    const found = yield* align(memory, bounds, regions, effort, this.#segments, this.#scratch);
    const segmentCount = Math.min(found, MAX_SEGMENTS);
    const targetEnd = memory.words[(this.#segments + (segmentCount - 1) * SEGMENT_BYTES) >> 2];
    const length = targetEnd - targetStart;
    const { noise, ...counts } = yield* survey(memory, this.#segments, segmentCount, targetStart);
    const truth = memory.bytes.subarray(this.#scratch, this.#scratch + length);
    const stored = { window: storedWindow(length), blocks: [truth] };
    memory.bytes.copyWithin(this.#scratch, targetStart, targetEnd);
    if (totalLength(noise) === length) return stored;

    const work = {
      ...counts,
      span,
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
    return headBytes + totalLength(blocks) < length ? { window, blocks } : stored;
  }
}

/** Writes the windows that make the target. Yields the patch's bytes, and as progress the target's size in all. */
export function* encodeWindows(
  writer: PatchWriter,
  source: Side,
  target: Side,
  level: PatchLevel,
  limits = WINDOW_LIMITS,
): Job {
  const [sourceSize, targetSize] = [source.input.size, target.input.size];
  if (targetSize === 0) return;
  const isSmall = sourceSize + targetSize <= limits.whole;
  const anchors = isSmall || sourceSize <= limits.source ? undefined : new SourceAnchors(source.input);
  if (anchors) yield* anchors.build();
  const encoder = new WindowEncoder(source, target, level);
  let reported = 0;
  // A window that is cut short has reported bytes that the next one passes again.
  const reach = (place: number): number => {
    const gained = Math.max(place - reported, 0);
    reported += gained;
    return gained;
  };
  try {
    for (let offset = 0, held = 0; offset < targetSize; ) {
      const length = Math.min(targetSize - offset, isSmall ? Infinity : limits.target);
      const ranges = anchors
        ? yield* anchors.excerptFor(target.input, { start: offset, length }, limits.source)
        : [{ start: 0, length: sourceSize }];
      const job = encoder.encode(
        { ranges, length, kept: Math.min(held, limits.whole - length - totalLength(ranges)) },
        offset,
      );
      let step = job.next();
      for (let passed = 2 * offset; !step.done; step = job.next()) {
        if (typeof step.value === "number") passed += step.value;
        yield typeof step.value === "number" ? reach(Math.floor(passed / 2)) : step.value;
      }
      const { window, blocks } = step.value;
      for (const bytes of [encodeWindow(window, sourceSize, targetSize - offset), ...blocks])
        yield* writer.write(bytes);
      offset += window.length;
      held = window.kept + window.length;
      yield reach(offset);
    }
  } finally {
    releaseMemory(encoder.memory);
  }
}
