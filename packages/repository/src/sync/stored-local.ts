// A repository's side of a sync. A delta that comes before its source waits in a temporary table, so the repository
// only ever holds artifacts that have been checked against their names.
import { getDeltaTargetSize } from "@fossildelta/engine";
import { frame } from "../artifact/frame";
import { checkHash } from "../artifact/hash";
import { Change } from "../change";
import { artifactError, RepositoryError } from "../error";
import type { Local } from "../protocol/local";
import { checkReplySize, type Incoming } from "../protocol/reply";
import type { Outgoing } from "../protocol/request";
import type { ArtifactStore } from "../storage/artifact-store";
import type { Origin } from "../storage/artifact-writer";
import { BLOB_COLUMNS, blobOf, expand, inflate, type StoredBlob } from "../storage/blob";
import { type Database, text } from "../storage/database";

/** A transaction ends after about this long, so that other writers and an abort get their turn. */
const SLICE_MS = 200;
const SHARED = "blob.rid NOT IN private AND uuid NOT IN (SELECT uuid FROM shun)";

function blobFrom({ hash, source, body, size }: Incoming): StoredBlob {
  if (size !== undefined) return { hash, size, content: body, base: source ?? null };
  let declared: number;
  try {
    declared = source ? getDeltaTargetSize(body) : body.length;
  } catch (error) {
    throw artifactError("BAD_DELTA", hash, `came as a delta that is malformed. ${(error as Error).message}`);
  }
  checkReplySize(declared);
  return { hash, size: declared, content: frame(body), base: source ?? null };
}

export class StoredLocal implements Local {
  gains = 0;
  received = 0;
  needsRebuild = false;
  readonly #database: Database;
  readonly #store: ArtifactStore;
  readonly #origin: Origin;
  /** A clone gets artifacts as the server stores them, which is how they should be stored here. */
  readonly #isClone: boolean;

  constructor(database: Database, store: ArtifactStore, origin: Origin, isClone: boolean) {
    this.#database = database;
    this.#store = store;
    this.#origin = origin;
    this.#isClone = isClone;
    database.execute(`DROP TABLE IF EXISTS temp.waiting;
      CREATE TEMP TABLE waiting(hash TEXT PRIMARY KEY, size INTEGER, source TEXT, content BLOB);
      CREATE INDEX temp.waiting_source ON waiting(source)`);
  }

  waitingDeltas(): number {
    return this.#database.number("SELECT count(*) FROM waiting") as number;
  }

  learn(hashes: string[]): number {
    const isKnown = "SELECT 1 FROM blob WHERE uuid = ?1 UNION ALL SELECT 1 FROM shun WHERE uuid = ?1";
    const unknown = hashes.filter((hash) => !this.#database.number(isKnown, hash));
    if (unknown.length > 0) this.#change(({ writer }) => unknown.map((hash) => writer.idOf(hash)));
    return unknown.length;
  }

  *take(artifacts: Incoming[]): Generator<void> {
    /** Artifacts that have just been stored, and may have deltas waiting for them. */
    const sources: string[] = [];
    for (let next = 0; next < artifacts.length || sources.length > 0; ) {
      this.#change((change) => {
        for (const end = performance.now() + SLICE_MS; performance.now() < end; ) {
          const blob =
            this.#nextWaiting(sources) ?? (next < artifacts.length ? blobFrom(artifacts[next++]) : undefined);
          if (!blob) return;
          if (this.#add(change, blob)) sources.push(blob.hash);
        }
      });
      yield;
    }
  }

  wanted(limit: number): string[] {
    return this.#hashes(
      `phantom CROSS JOIN blob USING (rid) WHERE ${SHARED} AND uuid NOT IN (SELECT hash FROM waiting) LIMIT ?`,
      limit,
    );
  }

  unclustered(): string[] {
    return this.#hashes(`unclustered CROSS JOIN blob USING (rid) WHERE size >= 0 AND ${SHARED}`);
  }

  unsent(): string[] {
    return this.#hashes(
      `unsent CROSS JOIN blob USING (rid) WHERE size >= 0 AND ${SHARED} ORDER BY unsent.rid DESC`,
    );
  }

  outgoing(hash: string): Outgoing | undefined {
    const find = (wanted: string): StoredBlob | undefined => {
      const row = this.#database.row(
        `SELECT ${BLOB_COLUMNS} FROM blob WHERE uuid = ? AND size >= 0 AND ${SHARED}`,
        wanted,
      );
      return row && blobOf(row);
    };
    const blob = find(hash);
    if (!blob) return undefined;
    try {
      const body = this.#store.read(hash);
      return blob.base && find(blob.base) ? { hash, source: blob.base, body: inflate(blob) } : { hash, body };
    } catch (error) {
      if (error instanceof RepositoryError && error.code === "MISSING_ARTIFACT") return undefined;
      throw error;
    }
  }

  markSent(hashes: string[]): void {
    const sql =
      "DELETE FROM unsent WHERE rid IN (SELECT rid FROM json_each(?) CROSS JOIN blob ON uuid = value)";
    if (hashes.length > 0) this.#database.run(sql, JSON.stringify(hashes));
  }

  #hashes(rows: string, ...parameters: number[]): string[] {
    return this.#database
      .all(`SELECT CAST(uuid AS BLOB) FROM ${rows}`, ...parameters)
      .map(([hash]) => text(hash));
  }

  #change(act: (change: Change) => void): void {
    const change = new Change(this.#database, this.#store, this.#origin);
    this.#database.transaction(() => act(change));
    this.needsRebuild ||= change.indexer.hasMetDocument;
  }

  /** Takes out a delta that waits for the last of `sources`, whose content is most likely still in the cache. */
  #nextWaiting(sources: string[]): StoredBlob | undefined {
    for (; sources.length > 0; sources.pop()) {
      const sql =
        "SELECT CAST(hash AS BLOB), size, content, CAST(source AS BLOB) FROM waiting WHERE source = ?";
      const row = this.#database.row(sql, sources[sources.length - 1]);
      if (!row) continue;
      this.#database.run("DELETE FROM waiting WHERE hash = ?", text(row[0]));
      return blobOf(row);
    }
    return undefined;
  }

  /** Returns whether the artifact has been stored. */
  #add(change: Change, blob: StoredBlob): boolean {
    const { writer } = change;
    const { hash, size, base } = blob;
    const content = blob.content as Uint8Array;
    if (writer.isShunned(hash) || writer.findPresent(hash) !== undefined) return false;
    const baseId = base === null ? undefined : writer.findPresent(base);
    const source = baseId === undefined ? undefined : writer.readIfComplete(baseId);
    if (base !== null && !source) {
      this.gains += this.#database.run(
        "INSERT OR IGNORE INTO waiting VALUES (?, ?, ?, ?)",
        hash,
        size,
        base,
        content,
      ).changes;
      for (const name of [hash, base]) writer.idOf(name);
      return false;
    }
    const bytes = expand(blob, source);
    checkHash(hash, bytes);
    // A pull brings new versions as deltas against old ones, and the repository keeps them the other way round.
    const id = change.add(
      hash,
      bytes,
      base === null || this.#isClone ? { content, base: baseId } : undefined,
    );
    if (!this.#isClone) change.packAround(id);
    this.gains++;
    this.received++;
    return true;
  }
}
