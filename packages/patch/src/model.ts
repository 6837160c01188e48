// Sets the model's kernel up for a window, in the same way for the encoder and the decoder.

import type { Input } from "@fossildelta/runtime/jobs/input";
import { type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import { startModule } from "@fossildelta/runtime/memory/start-module";
import type { WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { type Range, RICH, totalLength, type Window } from "./format/window";
import { DATA, REGION_BYTES, REGIONS } from "./kernel/layout";
import type { ChooseAnchor } from "./kernel/model/window";
import { CODER_MODULE, startModelScript } from "./kernels.generated";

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
 * `truth` is the distance in memory from the target being built to the true target.
 */
export function startModel(
  memory: WorkMemory,
  window: Window,
  places: { segments: number; tables: number; truth: number; chooseAnchor?: ChooseAnchor },
): Model {
  if (!memory.kernels.model) {
    const coder = {};
    const script = startModelScript(memory, coder);
    memory.kernels.model = {
      ...script,
      ...Object.assign(coder, startModule(CODER_MODULE, memory) ?? script),
    };
  }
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
    regions.length,
    places.segments,
    places.truth,
    places.chooseAnchor,
  );
  model.setModel(places.tables, window.model === RICH, window);
  model.beginWindow();
  return model;
}
