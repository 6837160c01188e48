export interface Expanded {
  bytes: Uint8Array;
  /** The number of deltas between it and a whole artifact. */
  depth: number;
}

/** What an entry costs besides its bytes. */
const ENTRY_BYTES = 256;

/** Keeps the artifacts last used, within a budget. The very last stays whatever its size. */
export class Cache {
  readonly #entries = new Map<number, Expanded>();
  #room: number;

  constructor(budget: number) {
    this.#room = budget;
  }

  get(id: number): Expanded | undefined {
    const entry = this.#entries.get(id);
    if (entry && this.#entries.delete(id)) this.#entries.set(id, entry);
    return entry;
  }

  add(id: number, entry: Expanded): void {
    if (this.#entries.has(id)) return;
    this.#room -= entry.bytes.length + ENTRY_BYTES;
    for (const [oldest, { bytes }] of this.#room < 0 ? this.#entries : []) {
      this.#entries.delete(oldest);
      this.#room += bytes.length + ENTRY_BYTES;
      if (this.#room >= 0) break;
    }
    this.#entries.set(id, entry);
  }
}
