export interface Expanded {
  bytes: Uint8Array;
  /** The number of deltas between it and a whole artifact. */
  depth: number;
  /** The array that `bytes` are the start of, if another artifact may have it once this one is dropped. */
  room?: Uint8Array;
}

/** What an entry costs besides its bytes. */
const ENTRY_BYTES = 256;

/**
 * Keeps the artifacts last used, within a budget. The very last stays whatever its size. They are known by
 * their hashes, since Fossil gives the row numbers of purged artifacts to new ones.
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

  /** An array for an artifact of `size` bytes: that of one which was dropped, if it is about as long. */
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
