import type { Input } from "@fossildelta/runtime/jobs/input";

const PAGE_BITS = 14;
const PAGE_BYTES = 16384;
const SLOTS = 1024;
/** The number of pages that are read at once when a copy is long, or continues where the last read ended. */
const PAGES_AHEAD = 32;

/** Pages of a source in work memory. Each page has one slot that it can lie in. */
export class SourceCache {
  /**
   * A range of source offsets whose pages are adjacent in memory, so that the builder can copy from them without the
   * cache. It surrounds the last read of several pages.
   */
  runStart = 0;
  runEnd = 0;
  readonly #source: Input;
  readonly #bytes: Uint8Array;
  readonly #start: number;
  /** For each slot, one more than the number of its page. */
  readonly #held = new Int32Array(SLOTS);
  #nextPage = 0;
  #runPage = 0;

  /** The memory that the cache of this source takes. */
  static bytesFor(source: Input): number {
    return Math.min(source.size, SLOTS * PAGE_BYTES);
  }

  constructor(source: Input, bytes: Uint8Array, start: number) {
    this.#source = source;
    this.#bytes = bytes;
    this.#start = start;
  }

  holds(offset: number): boolean {
    return this.#held[(offset >>> PAGE_BITS) % SLOTS] === (offset >>> PAGE_BITS) + 1;
  }

  /** The address in work memory of a source offset whose page is in the cache. */
  addressOf(offset: number): number {
    return this.#start + (offset & (SLOTS * PAGE_BYTES - 1));
  }

  /** The bytes from `offset` to the end of its page. */
  roomAt(offset: number): number {
    return PAGE_BYTES - (offset & (PAGE_BYTES - 1));
  }

  /** Reads the page at `offset`, for a copy of `length` bytes. */
  load(offset: number, length: number): Promise<void> | undefined {
    const first = offset >>> PAGE_BITS;
    const wanted = first === this.#nextPage ? PAGES_AHEAD : Math.min(1 + (length >>> PAGE_BITS), PAGES_AHEAD);
    this.#nextPage = first + Math.min(wanted, SLOTS - (first % SLOTS));
    for (let page = first; page < this.#nextPage; page++) this.#held[page % SLOTS] = page + 1;
    if (wanted > 1) this.#runPage = first;
    this.#findRun();
    const from = first * PAGE_BYTES;
    return this.#source.read(
      from,
      Math.min(this.#nextPage * PAGE_BYTES, this.#source.size) - from,
      this.#bytes,
      this.addressOf(from),
    );
  }

  #findRun(): void {
    const base = this.#runPage - (this.#runPage % SLOTS);
    let first = this.#runPage;
    let end = first;
    // A run ends with the slots, since the pages beyond lie at the other end of the memory.
    while (this.#held[end - base] === end + 1) end++;
    while (this.#held[first - 1 - base] === first) first--;
    this.runStart = first * PAGE_BYTES;
    this.runEnd = Math.min(end * PAGE_BYTES, this.#source.size);
  }
}
