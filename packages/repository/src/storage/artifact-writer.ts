// Adds and repacks the rows of `blob` and `delta`, within one transaction.
import { createDelta } from "@fossildelta/engine";
import { frame } from "../artifact/frame";
import { checkHash } from "../artifact/hash";
import { RepositoryError } from "../error";
import type { Id } from "../names/history";
import type { ArtifactStore } from "./artifact-store";
import { BLOB_COLUMNS, blobOf, expand } from "./blob";
import { type Database, type Row, raw, text } from "./database";

/** Who brought the artifacts of a transaction. */
export interface Origin {
  user?: string;
  /** The server's host, if they were pulled. */
  host?: string;
}

/** An artifact in the form of `blob.content`, whole or as a delta against an artifact that is present. */
export interface Packed {
  content: Uint8Array;
  base?: Id;
}

export class ArtifactWriter {
  readonly database: Database;
  readonly store: ArtifactStore;
  readonly #origin: Origin;
  #receipt: number | undefined;
  /** The results of earlier look-ups by hash. No other writer can change them while the transaction lasts. */
  readonly #known = new Map<string, { id: Id; isPresent: boolean } | undefined>();
  readonly #hashes = new Map<Id, string>();
  readonly #pathIds = new Map<string, number>();
  #hasShunned: boolean | undefined;

  constructor(database: Database, store: ArtifactStore, origin: Origin) {
    this.database = database;
    this.store = store;
    this.#origin = origin;
  }

  /** The number of an artifact whose content is in the repository. */
  findPresent(hash: string): Id | undefined {
    const found = this.#find(hash);
    return found?.isPresent ? found.id : undefined;
  }

  isPhantom(hash: string): boolean {
    return this.#find(hash)?.isPresent === false;
  }

  hashOf(id: Id): string {
    return (
      this.#hashes.get(id) ??
      text(this.database.row("SELECT CAST(uuid AS BLOB) FROM blob WHERE rid = ?", id)?.[0])
    );
  }

  isShunned(hash: string): boolean {
    this.#hasShunned ??= this.database.number("SELECT 1 FROM shun") === 1;
    return this.#hasShunned && this.database.number("SELECT 1 FROM shun WHERE uuid = ?", hash) === 1;
  }

  isPrivate(id: Id): boolean {
    return this.database.number("SELECT 1 FROM private WHERE rid = ?", id) === 1;
  }

  /** The number of an artifact. One that is unknown becomes a phantom, unless it is shunned, which gives 0. */
  idOf(hash: string): Id {
    const known = this.#find(hash);
    if (known) return known.id;
    if (this.isShunned(hash)) return 0;
    const { id } = this.database.run("INSERT INTO blob(rcvid, size, uuid) VALUES (0, -1, ?)", hash);
    this.database.run("INSERT OR IGNORE INTO phantom VALUES (?)", id);
    this.database.run("INSERT OR IGNORE INTO unclustered VALUES (?)", id);
    return this.#note(hash, id, false);
  }

  /** The number of a path in the table `filename`, which gains it if it is new. */
  pathId(path: string): number {
    const id =
      this.#pathIds.get(path) ??
      this.database.number("SELECT fnid FROM filename WHERE name = CAST(? AS TEXT)", raw(path)) ??
      this.database.run("INSERT INTO filename(name) VALUES (CAST(? AS TEXT))", raw(path)).id;
    this.#pathIds.set(path, id);
    return id;
  }

  /**
   * Stores an artifact that is not present, nor shunned. `packed` must have been expanded to `bytes`, and these
   * checked against `hash`. Without it, the artifact is packed here and read back.
   */
  add(hash: string, bytes: Uint8Array, packed?: Packed): Id {
    const { database } = this;
    const { content, base } = packed ?? { content: frame(bytes), base: undefined };
    const { user = null, host = null } = this.#origin;
    this.#receipt ??= database.run(
      "INSERT INTO rcvfrom(uid, mtime, ipaddr) VALUES (coalesce((SELECT uid FROM user WHERE login = ?), 0), julianday(), ?)",
      user,
      host,
    ).id;
    const values = [this.#receipt, bytes.length, content, hash];
    let id = this.#find(hash)?.id;
    if (id === undefined) {
      id = database.run("INSERT INTO blob(rcvid, size, content, uuid) VALUES (?, ?, ?, ?)", ...values).id;
      database.run("INSERT OR IGNORE INTO unclustered VALUES (?)", id);
    } else {
      database.run("UPDATE blob SET rcvid = ?, size = ?, content = ? WHERE uuid = ?", ...values);
      database.run("DELETE FROM phantom WHERE rid = ?", id);
    }
    this.#setBase(this.#note(hash, id, true), base);
    if (!packed) this.#checkStored(id);
    this.store.remember(hash, bytes);
    return id;
  }

  setPrivate(id: Id, isPrivate: boolean): void {
    this.database.run(
      isPrivate ? "INSERT OR IGNORE INTO private VALUES (?)" : "DELETE FROM private WHERE rid = ?",
      id,
    );
    this.database.run(
      isPrivate ? "DELETE FROM unclustered WHERE rid = ?" : "INSERT OR IGNORE INTO unclustered VALUES (?)",
      id,
    );
  }

  /** Stores an artifact whole, if it is a delta. */
  unpack(id: Id): void {
    if (this.database.number("SELECT 1 FROM delta WHERE rid = ?", id) !== 1) return;
    this.#write(id, { content: frame(this.store.read(this.hashOf(id))) });
    this.#checkStored(id);
  }

  /** Stores an older version as a delta against a newer one, if it is whole now and that is safe and smaller. */
  packAgainst(older: Id, newer: Id): void {
    const storedBytes = this.database.number(
      `SELECT length(content) FROM blob WHERE rid = ?1 AND size >= 0 AND rid NOT IN (SELECT rid FROM delta)
        AND (SELECT size >= 0 AND uuid NOT IN (SELECT uuid FROM shun) FROM blob WHERE rid = ?2)
        AND (?2 NOT IN private OR ?1 IN private)`,
      older,
      newer,
    );
    if (storedBytes === undefined || this.#isBuiltOn(newer, older)) return;
    const [target, base] = [older, newer].map((id) => this.readIfComplete(id));
    const content = target && base && frame(createDelta(base, target));
    if (!content || content.length >= storedBytes) return;
    this.#write(older, { content, base: newer });
    this.#checkStored(older);
  }

  /** Reads an artifact. Returns nothing if Fossil has stored it as a delta whose source has not arrived. */
  readIfComplete(id: Id): Uint8Array | undefined {
    try {
      return this.store.read(this.hashOf(id));
    } catch (error) {
      if (error instanceof RepositoryError && error.code === "MISSING_ARTIFACT") return undefined;
      throw error;
    }
  }

  #find(hash: string): { id: Id; isPresent: boolean } | undefined {
    if (!this.#known.has(hash)) {
      const row = this.database.row("SELECT rid, size >= 0 FROM blob WHERE uuid = ?", hash);
      if (row) this.#note(hash, row[0] as Id, row[1] === 1);
      else this.#known.set(hash, undefined);
    }
    return this.#known.get(hash);
  }

  #note(hash: string, id: Id, isPresent: boolean): Id {
    this.#known.set(hash, { id, isPresent });
    this.#hashes.set(id, hash);
    return id;
  }

  #isBuiltOn(id: Id, base: Id): boolean {
    if (id !== base && this.database.number("SELECT 1 FROM delta WHERE srcid = ?", base) === undefined)
      return false;
    const sql = `WITH RECURSIVE chain(id) AS (VALUES (?1) UNION SELECT srcid FROM chain JOIN delta ON rid = id)
      SELECT 1 FROM chain WHERE id = ?2`;
    return this.database.number(sql, id, base) === 1;
  }

  #write(id: Id, { content, base }: Packed): void {
    this.database.run("UPDATE blob SET content = ? WHERE rid = ?", content, id);
    this.#setBase(id, base);
  }

  #setBase(id: Id, base: Id | undefined): void {
    if (base === undefined) this.database.run("DELETE FROM delta WHERE rid = ?", id);
    else this.database.run("REPLACE INTO delta(rid, srcid) VALUES (?, ?)", id, base);
  }

  /** Expands what the table now holds, and checks it against its name. */
  #checkStored(id: Id): void {
    const blob = blobOf(this.database.row(`SELECT ${BLOB_COLUMNS} FROM blob WHERE rid = ?`, id) as Row);
    checkHash(blob.hash, expand(blob, blob.base === null ? undefined : this.store.read(blob.base)));
  }
}
