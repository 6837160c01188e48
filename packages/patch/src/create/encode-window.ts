import type { Job } from "@fossildelta/runtime/jobs/job";
import type { WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { encodeBlock } from "../format/blocks";
import type { Range, Window } from "../format/window";
import { CODED } from "../kernel/layout";
import { beginContent, boundsOf, SLICE_BYTES, startModel } from "../model";

/** A block ends once it has so many coded bytes, so that it can be applied while the next one arrives. */
const BLOCK_BYTES = 60000;

/**
 * Runs the model over a window whose segments have been found, and yields the bytes that it has passed.
 * Returns the blocks. Stored ones refer to the true target in memory.
 */
export function* encodeBlocks(
  memory: WorkMemory,
  window: Window,
  noise: Range[],
  places: Parameters<typeof startModel>[2],
): Job<Uint8Array[]> {
  const { bytes } = memory;
  const { targetStart, targetEnd } = boundsOf(window);
  const model = startModel(memory, window, places);
  const blocks: Uint8Array[] = [];

  /** Codes blocks of the segments or bytes from `first` to at least `end`, of `total`. */
  function* code(
    run: typeof model.codeContent,
    first: number,
    end: number,
    total: number,
    slice: number,
  ): Job<number> {
    let reached = first;
    while (reached < end) {
      model.openBlock(0);
      for (let limit = reached; reached >= limit && reached < end; ) {
        const before = reached;
        limit = Math.min(reached + slice, end);
        reached = run(limit, BLOCK_BYTES);
        if (reached < 0) throw new Error("A segment lies outside its window. Please report this bug.");
        yield run === model.codeContent ? reached - before : 0;
      }
      const codedLength = model.closeBlock();
      blocks.push(
        encodeBlock({ left: total - reached, codedLength }),
        bytes.slice(CODED, CODED + codedLength),
      );
    }
    return reached;
  }

  yield* code(model.codeSegments, 0, window.segmentCount, window.segmentCount, 1024);
  beginContent(model, window);
  let place = targetStart;
  for (const { start, length } of noise) {
    place = yield* code(model.codeContent, place, start, targetEnd, SLICE_BYTES);
    const stored = bytes.subarray(place + places.trueOffset, start + length + places.trueOffset);
    blocks.push(encodeBlock({ left: targetEnd - start - length, codedLength: undefined }), stored);
    bytes.set(stored, place);
    model.skipStored(stored.length);
    place += stored.length;
    yield stored.length;
  }
  yield* code(model.codeContent, place, targetEnd, targetEnd, SLICE_BYTES);
  return blocks;
}
