import type { StoredBlob } from "../storage/blob";
import type { Database } from "../storage/database";

/**
 * A clone gets old versions first, so nearly all of its deltas have to wait. They are kept in memory up to this many
 * bytes, and in a temporary table beyond that.
 */
const MEMORY_BYTES = 2 ** 25;

/** Deltas that have come before their sources, and so cannot be checked yet. */
export class WaitingDeltas {
  /** The waiting deltas, by the hash of their source. Those in the temporary table have `null` as their content. */
  readonly #bySource = new Map<string, StoredBlob[]>();
  readonly #hashes = new Set<string>();
  readonly #database: Database;
  #room = MEMORY_BYTES;

  constructor(database: Database) {
    this.#database = database;
    database.execute(
      "DROP TABLE IF EXISTS temp.waiting; CREATE TEMP TABLE waiting(hash TEXT PRIMARY KEY, content BLOB)",
    );
  }

  get count(): number {
    return this.#hashes.size;
  }

  has(hash: string): boolean {
    return this.#hashes.has(hash);
  }

  hashes(): string[] {
    return [...this.#hashes];
  }

  sources(): string[] {
    return [...this.#bySource.keys()];
  }

  add(blob: StoredBlob, source: string): void {
    const content = blob.content as Uint8Array;
    const fits = content.length <= this.#room;
    if (fits) this.#room -= content.length;
    else this.#database.run("INSERT INTO waiting VALUES (?, ?)", blob.hash, content);
    const siblings = this.#bySource.get(source) ?? [];
    // A view would keep the whole reply in memory.
    siblings.push({ ...blob, content: fits ? Buffer.from(content) : null });
    this.#bySource.set(source, siblings);
    this.#hashes.add(blob.hash);
  }

  /** Takes out one of the deltas against `source`. */
  take(source: string): StoredBlob | undefined {
    const siblings = this.#bySource.get(source);
    const blob = siblings?.pop();
    if (!blob) return undefined;
    if (siblings?.length === 0) this.#bySource.delete(source);
    this.#hashes.delete(blob.hash);
    this.#room += blob.content?.length ?? 0;
    if (blob.content) return blob;
    const content = this.#database.row(
      "SELECT content FROM waiting WHERE hash = ?",
      blob.hash,
    )?.[0] as Uint8Array;
    this.#database.run("DELETE FROM waiting WHERE hash = ?", blob.hash);
    return { ...blob, content };
  }
}
