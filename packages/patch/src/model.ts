// Sets the model's kernel up for a window, in the same way for the encoder and the decoder.

import type { Input } from "@fossildelta/runtime/jobs/input";
import { type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import { startModule } from "@fossildelta/runtime/memory/start-module";
import type { WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { type Range, RICH, totalLength, type Window } from "./format/window";
import { DATA, REGION_BYTES, REGIONS } from "./kernel/layout";
import { MODEL_MODULE, startModelScript } from "./kernels.generated";

export type Model = typeof import("./kernel/model");

/** The kernel returns after about this many bytes of the target, so that the job can report progress or stop. */
export const SLICE_BYTES = 32768;

/** Where a window's parts lie in memory. */
export interface Bounds {
  sourceEnd: number;
  targetStart: number;
  targetEnd: number;
}

export function boundsOf({ ranges, kept, length }: Pick<Window, "ranges" | "kept" | "length">): Bounds {
  const sourceEnd = DATA + totalLength(ranges);
  return { sourceEnd, targetStart: sourceEnd + kept, targetEnd: sourceEnd + kept + length };
}

/** Reads parts of an input, end to end, into memory from `address` on. */
export function* load(input: Input, ranges: readonly Range[], memory: WorkMemory, address: number): Job {
  let place = address;
  for (const { start, length } of ranges) {
    for (let done = 0; done < length; done += PIECE_BYTES)
      yield input.read(start + done, Math.min(PIECE_BYTES, length - done), memory.bytes, place + done);
    place += length;
  }
}

/**
 * Readies the model for a window. `places` gives the addresses of the segments and the tables. In an encoder, its
 * `trueOffset` is the distance in memory from the target being built to the true target.
 */
export function startModel(
  memory: WorkMemory,
  window: Window,
  places: { segments: number; tables: number; trueOffset: number },
): Model {
  memory.kernels.model ??= startModule(MODEL_MODULE, memory) ?? startModelScript(memory);
  const model = memory.kernels.model as Model;
  const { sourceEnd, targetStart, targetEnd } = boundsOf(window);
  const { regions } = window;
  let place = DATA;
  regions.forEach(({ length, address, bias, content }, index) => {
    memory.words.set([place + length, address - place, bias, content], (REGIONS + index * REGION_BYTES) >> 2);
    place += length;
  });
  model.setBounds(
    sourceEnd,
    targetStart,
    targetEnd,
    places.segments,
    places.trueOffset,
    Number(window.model === RICH),
  );
  model.beginWindow(places.tables, regions.length, window.weightBits);
  return model;
}

/** Readies the model for a window's content, once all its segments are coded. */
export function beginContent(model: Model, window: Window): void {
  const { historyBits, matchBits, shiftBits, mapBits, cellBits, matchStride, primingBits } = window;
  model.beginContent(historyBits, matchBits, shiftBits, mapBits, cellBits, matchStride, primingBits);
}
