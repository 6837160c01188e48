import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { lastAtOrBelow } from "@fossildelta/runtime/sorted";
import { COPY_BYTES, COPY_DIAGONAL, COPY_END, COPY_START } from "../kernel/copy-stack";
import type { Workspace } from "./workspace";

/** The start and end of a part of the source. */
export type Range = [start: number, end: number];

/** Ranges this close are read as one, while the gaps so read stay within `GAP_BYTES` in all. */
const NEAR_BYTES = 16384;
export const GAP_BYTES = 4194304;
/** A shorter part of a copy could overfill the copy stack, and would not pay. */
const MIN_PART = 5;

/** Some ranges of a large source, laid end to end as the workspace's source. */
export class Excerpt {
  /** Where each range starts in the source. */
  readonly #origins: number[] = [];
  /** Where each starts in the excerpt, and one more entry for the end of the last. */
  readonly #places: number[] = [0];

  constructor(ranges: Range[]) {
    const near = Math.min(NEAR_BYTES, GAP_BYTES / ranges.length);
    const origins = this.#origins;
    const places = this.#places;
    let reached = -Infinity;
    for (const [start, end] of ranges.sort((left, right) => left[0] - right[0])) {
      if (start > reached + near) {
        origins.push(start);
        places.push(this.size);
        reached = start;
      }
      places[origins.length] += Math.max(end - reached, 0);
      reached = Math.max(end, reached);
    }
  }

  get size(): number {
    return this.#places[this.#places.length - 1];
  }

  *load(source: Input, workspace: Workspace): Job {
    const origins = this.#origins;
    const places = this.#places;
    for (let range = 0; range < origins.length; range++) {
      yield source.read(
        origins[range],
        places[range + 1] - places[range],
        workspace.memory.bytes,
        workspace.source + places[range],
      );
    }
  }

  /** The place in the excerpt of a source offset that it holds. */
  placeOf(offset: number): number {
    const range = lastAtOrBelow(this.#origins, this.#origins.length, offset);
    return this.#places[range] + offset - this.#origins[range];
  }

  offsetOf(place: number): number {
    const range = lastAtOrBelow(this.#places, this.#origins.length, place);
    return this.#origins[range] + place - this.#places[range];
  }

  /** Makes the copies up to `top` refer to the source, split where ranges meet. Returns the new top. */
  translate({ memory: { words }, copies, source }: Workspace, top: number): number {
    const found = words.slice(copies >> 2, (top + COPY_BYTES) >> 2);
    let last = copies;
    for (let copy = COPY_BYTES; copy < found.byteLength; copy += COPY_BYTES) {
      const shift = found[(copy + COPY_DIAGONAL) >> 2] - source;
      const copyEnd = found[(copy + COPY_END) >> 2];
      for (let start = found[(copy + COPY_START) >> 2], end = 0; start < copyEnd; start = end) {
        end = Math.min(
          copyEnd,
          this.#places[lastAtOrBelow(this.#places, this.#origins.length, start + shift) + 1] - shift,
        );
        if (end - start < MIN_PART) continue;
        last += COPY_BYTES;
        words[(last + COPY_START) >> 2] = start;
        words[(last + COPY_END) >> 2] = end;
        // Modulo 2^32, as the writer reads it.
        words[(last + COPY_DIAGONAL) >> 2] = source + this.offsetOf(start + shift) - start;
      }
    }
    return last;
  }
}
