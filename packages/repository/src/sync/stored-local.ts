// A repository's side of a sync. A delta that comes before its source waits outside it, so the repository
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
import type { ArtifactWriter, Origin, Packed } from "../storage/artifact-writer";
import { BLOB_COLUMNS, blobOf, expand, inflate, type StoredBlob } from "../storage/blob";
import { type Database, text } from "../storage/database";
import { setSetting, setting } from "../storage/schema";
import { DoubtedPrivate } from "./doubted-private";
import { WaitingDeltas } from "./waiting-deltas";

/** A transaction ends after about this long, so that other writers and an abort get their turn. */
const SLICE_MS = 200;
const SHARED = "blob.rid NOT IN private AND uuid NOT IN (SELECT uuid FROM shun)";
const REBUILD_NOTICE = "fossildelta-needs-rebuild";

/** An artifact whose content has been checked against its hash. */
interface Checked {
  hash: string;
  bytes: Uint8Array;
  packed?: Packed;
  /** It is private here, and the server has now shown that it is public there. */
  isDoubted: boolean;
}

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
  readonly #database: Database;
  readonly #store: ArtifactStore;
  readonly #origin: Origin;
  readonly #waiting: WaitingDeltas;
  readonly #doubted: DoubtedPrivate;
  /** A clone gets artifacts as the server stores them, which is how they should be stored here. */
  readonly #isClone: boolean;

  constructor(database: Database, store: ArtifactStore, origin: Origin, isClone: boolean) {
    this.#database = database;
    this.#store = store;
    this.#origin = origin;
    this.#isClone = isClone;
    this.#waiting = new WaitingDeltas(database);
    this.#doubted = new DoubtedPrivate(database);
  }

  waitingDeltas(): number {
    return this.#waiting.count;
  }

  unresolved(): string | undefined {
    return this.#waiting
      .hashes()
      .find((hash) => !this.#database.number("SELECT 1 FROM blob WHERE uuid = ? AND size >= 0", hash));
  }

  learn(hashes: string[]): number {
    this.#doubted.note(hashes);
    const isKnown = "SELECT 1 FROM blob WHERE uuid = ?1 UNION ALL SELECT 1 FROM shun WHERE uuid = ?1";
    const unknown = [...hashes, ...this.#waiting.hashes(), ...this.#waiting.sources()].filter(
      (hash) => !this.#database.number(isKnown, hash),
    );
    if (unknown.length > 0) this.#change(({ writer }) => unknown.map((hash) => writer.idOf(hash)));
    return unknown.length;
  }

  *take(artifacts: Incoming[]): Generator<void> {
    /** Artifacts that have just been stored, and may have deltas waiting for them. */
    const sources: string[] = [];
    let next = 0;
    const nextBlob = (): StoredBlob | undefined =>
      this.#nextWaiting(sources) ?? (next < artifacts.length ? blobFrom(artifacts[next++]) : undefined);
    while (next < artifacts.length || sources.length > 0) {
      let fault: unknown;
      this.#change((change) => {
        for (const end = performance.now() + SLICE_MS; performance.now() < end; ) {
          let checked: Checked | undefined;
          try {
            const blob = nextBlob();
            if (!blob) return;
            checked = this.#check(change.writer, blob);
          } catch (error) {
            // The artifacts before a bad one are kept.
            if (!(error instanceof RepositoryError && error.artifact)) throw error;
            fault = error;
            return;
          }
          if (checked) sources.push(this.#add(change, checked));
        }
      });
      if (fault) throw fault;
      yield;
    }
  }

  /** Whether documents have come since this was last asked. An interrupted pull leaves the answer for the next. */
  takeRebuildNotice(): boolean {
    return (
      setting(this.#database, REBUILD_NOTICE) !== undefined &&
      this.#database.run("DELETE FROM config WHERE name = ?", REBUILD_NOTICE).changes > 0
    );
  }

  wanted(limit: number): string[] {
    const phantoms = this.#hashes(
      `phantom CROSS JOIN blob USING (rid) WHERE ${SHARED} LIMIT ?`,
      limit + this.#waiting.count,
    );
    return [...this.#doubted.open(), ...phantoms].filter((hash) => !this.#waiting.has(hash)).slice(0, limit);
  }

  unclustered(): string[] {
    return this.#hashes(`unclustered CROSS JOIN blob USING (rid) WHERE size >= 0 AND ${SHARED}`);
  }

  unsent(): string[] {
    return this.#hashes(
      `unsent CROSS JOIN blob USING (rid) WHERE size >= 0 AND ${SHARED} ORDER BY unsent.rid DESC`,
    );
  }

  outgoing(hash: string, isThere: (source: string) => boolean): Outgoing | undefined {
    const row = this.#database.row(
      `SELECT ${BLOB_COLUMNS} FROM blob WHERE uuid = ? AND size >= 0 AND ${SHARED}`,
      hash,
    );
    if (!row) return undefined;
    const blob = blobOf(row);
    try {
      const body = this.#store.read(hash);
      return blob.base && isThere(blob.base)
        ? { hash, source: blob.base, body: inflate(blob) }
        : { hash, body };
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
    this.#database.transaction(() => {
      act(change);
      if (change.indexer.hasMetDocument) setSetting(this.#database, REBUILD_NOTICE, "1");
    });
  }

  /** Takes out a delta that waits for the last of `sources`, whose content is most likely still in the cache. */
  #nextWaiting(sources: string[]): StoredBlob | undefined {
    for (; sources.length > 0; sources.pop()) {
      const blob = this.#waiting.take(sources[sources.length - 1]);
      if (blob) return blob;
    }
    return undefined;
  }

  /** Expands an artifact and checks its hash. Returns nothing if it is not wanted, or has to wait for its source. */
  #check(writer: ArtifactWriter, blob: StoredBlob): Checked | undefined {
    const { hash, base } = blob;
    const content = blob.content as Uint8Array;
    const isDoubted = this.#doubted.settle(hash);
    const isPresent = writer.findPresent(hash) !== undefined;
    if (writer.isShunned(hash) || (isPresent && !isDoubted)) return undefined;
    const baseId = base === null ? undefined : writer.findPresent(base);
    const source = baseId === undefined ? undefined : writer.readIfComplete(baseId);
    // A delta against private content does not show that the server has that content.
    if (isDoubted && base !== null && (!source || writer.isPrivate(baseId as number))) return undefined;
    if (base !== null && !source) {
      if (this.#waiting.has(hash)) return undefined;
      this.#waiting.add(blob, base);
      this.gains++;
      return undefined;
    }
    const bytes = expand(blob, source);
    checkHash(hash, bytes);
    // A pull brings new versions as deltas against old ones, and the repository keeps them the other way round.
    return {
      hash,
      bytes,
      isDoubted,
      packed: base === null || this.#isClone ? { content, base: baseId } : undefined,
    };
  }

  #add(change: Change, { hash, bytes, packed, isDoubted }: Checked): string {
    const { writer } = change;
    const id = writer.findPresent(hash) ?? change.add(hash, bytes, packed);
    if (isDoubted) {
      writer.setPrivate(id, false);
      writer.unpack(id);
    }
    if (!this.#isClone) change.packAround(id);
    this.gains++;
    this.received++;
    return hash;
  }
}
