// Chooses the parts of a large source that a window gets. Each anchor of the window votes for the source's page that
// has it.
import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { Range } from "../format/window";
import { type VisitAnchor, visitAnchors } from "./anchors";
import { sizeBits } from "./size-bits";

/** An entry of the table holds a page's number in its lowest bits, then this mark, then more bits of the anchor's key. */
const PAGE_BITS = 20;
const AMBIGUOUS = 0x100000;
const MAX_TABLE_BITS = 24;
/** One place in 2^this is an anchor, which gives a page dozens of them. A source of over 2 GiB gets fewer. */
const SPACING_BITS = 8;
/** The table is at most half full, so nearly every anchor finds a free slot among so many. */
const PROBES = 8;
/** An anchor that only one page has gives it this many votes. An anchor that several pages share gives one. */
const UNIQUE_VOTES = 16;
/**
 * This many pages on each side share in a page's votes, since they may hold content that has changed too much to get
 * its own.
 */
const NEIGHBOURS = 4;

export class SourceAnchors {
  readonly #source: Input;
  readonly #pageBytes: number;
  readonly #spacingBits: number;
  readonly #tableBits: number;
  readonly #table: Int32Array;

  constructor(source: Input) {
    const bits = sizeBits(source.size - 1);
    this.#source = source;
    this.#pageBytes = 2 ** Math.max(14, bits - PAGE_BITS + 1);
    this.#spacingBits = Math.max(SPACING_BITS, bits + 1 - MAX_TABLE_BITS);
    this.#tableBits = Math.max(bits + 1 - this.#spacingBits, 8);
    this.#table = new Int32Array(1 << this.#tableBits);
  }

  /** Reads all of the source. */
  *build(): Job {
    const add = (key: number, offset: number): void => {
      const slot = this.#slotOf(key);
      const entry = (key << (PAGE_BITS + 1)) | (Math.floor(offset / this.#pageBytes) + 1);
      if (slot < 0) return;
      if (this.#table[slot] === 0) this.#table[slot] = entry;
      else if (this.#table[slot] !== entry) this.#table[slot] |= AMBIGUOUS;
    };
    yield* visitAnchors(this.#source, { start: 0, length: this.#source.size }, this.#spacingBits, add);
  }

  /**
   * Up to `budget` bytes of the source that a range of the target most likely needs. `miss` gets each anchor of the
   * range that the source lacks.
   */
  *excerptFor(target: Input, range: Range, budget: number, miss: VisitAnchor): Job<Range[]> {
    const votes = new Map<number, number>();
    yield* visitAnchors(target, range, this.#spacingBits, (key, offset) => {
      const slot = this.#slotOf(key);
      const entry = slot < 0 ? 0 : this.#table[slot];
      if (entry === 0) return miss(key, offset);
      const page = (entry & (AMBIGUOUS - 1)) - 1;
      votes.set(page, (votes.get(page) ?? 0) + (entry & AMBIGUOUS ? 1 : UNIQUE_VOTES));
    });
    const { size } = this.#source;
    return size <= budget ? [{ start: 0, length: size }] : this.#elect(votes, range, budget);
  }

  /** The slot that holds a key or is free for it, or -1. */
  #slotOf(key: number): number {
    for (let probe = 0; probe < PROBES; probe++) {
      const slot = (key >>> (32 - this.#tableBits)) ^ probe;
      const entry = this.#table[slot];
      if (entry === 0 || (entry ^ (key << (PAGE_BITS + 1))) >> (PAGE_BITS + 1) === 0) return slot;
    }
    return -1;
  }

  #elect(votes: Map<number, number>, range: Range, budget: number): Range[] {
    const pageBytes = this.#pageBytes;
    const pageCount = Math.ceil(this.#source.size / pageBytes);
    const worth = new Map<number, number>();
    const raise = (page: number, amount: number): void => {
      if (page >= 0 && page < pageCount) worth.set(page, (worth.get(page) ?? 0) + amount);
    };
    for (const [page, count] of votes)
      for (let step = -NEIGHBOURS; step <= NEIGHBOURS; step++)
        raise(page + step, count / 16 ** Math.abs(step));
    // The pages at the target's own offset get a few votes too. They fill any room that is left, which helps content
    // without anchors.
    for (let offset = range.start; offset < range.start + range.length + pageBytes; offset += pageBytes)
      raise(Math.floor(offset / pageBytes), UNIQUE_VOTES / 2);
    const chosen = [...worth]
      .sort((left, right) => right[1] - left[1] || left[0] - right[0])
      .slice(0, Math.floor(budget / pageBytes));
    const ranges: Range[] = [];
    for (const [page] of chosen.sort((left, right) => left[0] - right[0])) {
      const start = page * pageBytes;
      const length = Math.min(pageBytes, this.#source.size - start);
      const last = ranges[ranges.length - 1];
      if (last && last.start + last.length === start) last.length += length;
      else ranges.push({ start, length });
    }
    return ranges;
  }
}
