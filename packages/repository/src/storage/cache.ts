export interface Expanded {
  bytes: Uint8Array;
  /** The number of deltas between it and a whole artifact. */
  depth: number;
  /** The array that holds `bytes`, if it may be reused for another artifact once this entry is dropped. */
  room?: Uint8Array;
}

/** What an entry costs besides its bytes. */
const ENTRY_BYTES = 256;

/**
 * Keeps the most recently used artifacts, within a budget. The newest entry stays whatever its size. The keys are
 * hashes, because Fossil gives the row numbers of purged artifacts to new ones.
 */
export class Cache {
  readonly #entries = new Map<string, Expanded>();
  readonly #budget: number;
  #free: number;
  #spare: Uint8Array | undefined;

  constructor(budget: number) {
    this.#budget = budget;
    this.#free = budget;
  }

  clear(): void {
    this.#entries.clear();
    this.#free = this.#budget;
  }

  get(hash: string): Expanded | undefined {
    const entry = this.#entries.get(hash);
    if (entry && this.#entries.delete(hash)) this.#entries.set(hash, entry);
    return entry;
  }

  /** An array for an artifact of `size` bytes. It reuses the array of a dropped entry if that is about as long. */
  takeRoom(size: number): Uint8Array {
    const spare = this.#spare;
    this.#spare = undefined;
    // The next version is often a little longer.
    return spare && spare.length >= size && spare.length <= 2 * size
      ? spare
      : new Uint8Array(size + (size >> 2));
  }

  add(hash: string, entry: Expanded): void {
    if (this.#entries.has(hash)) return;
    this.#free -= entry.bytes.length + ENTRY_BYTES;
    for (const [oldest, { bytes, room }] of this.#free < 0 ? this.#entries : []) {
      this.#entries.delete(oldest);
      this.#spare = room ?? this.#spare;
      this.#free += bytes.length + ENTRY_BYTES;
      if (this.#free >= 0) break;
    }
    this.#entries.set(hash, entry);
  }
}
