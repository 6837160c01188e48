export interface Expanded {
  bytes: Uint8Array;
  /** The number of deltas between it and a whole artifact. */
  depth: number;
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
  #room: number;

  constructor(budget: number) {
    this.#budget = budget;
    this.#room = budget;
  }

  clear(): void {
    this.#entries.clear();
    this.#room = this.#budget;
  }

  get(hash: string): Expanded | undefined {
    const entry = this.#entries.get(hash);
    if (entry && this.#entries.delete(hash)) this.#entries.set(hash, entry);
    return entry;
  }

  add(hash: string, entry: Expanded): void {
    if (this.#entries.has(hash)) return;
    this.#room -= entry.bytes.length + ENTRY_BYTES;
    for (const [oldest, { bytes }] of this.#room < 0 ? this.#entries : []) {
      this.#entries.delete(oldest);
      this.#room += bytes.length + ENTRY_BYTES;
      if (this.#room >= 0) break;
    }
    this.#entries.set(hash, entry);
  }
}
