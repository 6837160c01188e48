import { DeltaError } from "@fossildelta/codec";
import { lastAtOrBelow } from "@fossildelta/runtime/sorted";

/**
 * A segment's origin says where its bytes come from. Below this value it is an offset in the source. From this value on
 * it is a position in the chain's deltas, laid end to end.
 */
export const LITERALS = 8589934592;

export function rejectGrowth(): never {
  throw new DeltaError(
    "TOO_LARGE",
    "The chain repeats so much that one delta for it would be over the limit of 256 MiB more than its own size. Apply its deltas one at a time.",
  );
}

/** The segments of a delta, without their bytes. A segment that continues the previous one is merged into it. */
export class SegmentTable {
  count = 0;
  /** Where each segment starts in the target, and one more entry for the target's size. */
  starts: Uint32Array = new Uint32Array(8);
  origins: Float64Array = new Float64Array(8);
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  lengthOf(segment: number): number {
    return this.starts[segment + 1] - this.starts[segment];
  }

  append(origin: number, length: number): void {
    if (length === 0) return;
    const size = this.starts[this.count];
    if (this.count === 0 || origin !== this.origins[this.count - 1] + this.lengthOf(this.count - 1)) {
      if (this.count + 1 === this.starts.length) this.#grow();
      this.origins[this.count++] = origin;
    }
    this.starts[this.count] = size + length;
  }

  /** The table that does what this one and then `next` do. */
  followedBy(next: SegmentTable): SegmentTable {
    const joined = new SegmentTable(this.#limit);
    for (let segment = 0; segment < next.count; segment++) {
      let offset = next.origins[segment];
      const end = offset + next.lengthOf(segment);
      if (offset >= LITERALS) joined.append(offset, end - offset);
      else {
        for (
          let part = lastAtOrBelow(this.starts, this.count, offset);
          offset < end;
          offset = this.starts[++part]
        ) {
          joined.append(
            this.origins[part] + offset - this.starts[part],
            Math.min(end, this.starts[part + 1]) - offset,
          );
        }
      }
    }
    return joined;
  }

  #grow(): void {
    if (this.count > this.#limit) rejectGrowth();
    const { starts, origins } = this;
    this.starts = new Uint32Array(2 * starts.length);
    this.origins = new Float64Array(2 * starts.length);
    this.starts.set(starts);
    this.origins.set(origins);
  }
}
