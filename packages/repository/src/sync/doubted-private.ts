import { type Database, text } from "../storage/database";

/** Each private artifact, and whether a public check-in has it as a file. */
const PRIVATE = `SELECT CAST(uuid AS BLOB), EXISTS (SELECT 1 FROM mlink WHERE fid = blob.rid AND mid NOT IN private)
  FROM private CROSS JOIN blob USING (rid) WHERE uuid NOT IN (SELECT uuid FROM shun)`;

/**
 * Artifacts that are private here, but that a server announces or a public check-in uses. Left private, they would be
 * missing from a push and lost in a scrub. Each is asked for once, and becomes public only if the server sends it.
 */
export class DoubtedPrivate {
  readonly #database: Database;
  readonly #open = new Set<string>();
  readonly #settled = new Set<string>();

  constructor(database: Database) {
    this.#database = database;
  }

  note(announced: string[]): void {
    const names = new Set(announced);
    for (const [name, isUsed] of this.#database.all(PRIVATE)) {
      const hash = text(name);
      if ((isUsed || names.has(hash)) && !this.#settled.has(hash)) this.#open.add(hash);
    }
  }

  open(): string[] {
    return [...this.#open];
  }

  /** Notes that an artifact has arrived, and returns whether it was one of those in doubt. */
  settle(hash: string): boolean {
    if (!this.#open.delete(hash)) return false;
    this.#settled.add(hash);
    return true;
  }
}
