import type { History, Id } from "../names/history";
import { DAY_MS, JULIAN_EPOCH_MS } from "../names/time";
import { type Database, text } from "./database";

/** A check-in without its files, as amended. */
export interface CheckinSummary {
  hash: string;
  /** In ISO 8601 and UTC. */
  date: string;
  user: string;
  comment: string;
  branch: string;
  /** Their hashes, the primary parent first. */
  parents: string[];
  /** The names that resolve to it, its branch's among them. */
  tags: string[];
}

const CHECKINS = "event JOIN blob ON blob.rid = objid WHERE type = 'ci'";
const TAGGED = "tagxref JOIN tag USING (tagid) WHERE tagtype > 0";
const ID = "CAST(objid AS INTEGER)";
/** The furthest from 1970 that a Date can be. */
const DATE_LIMIT = 8.64e15;

/** History from the tables that Fossil derives from the artifacts. They have all tags and amendments worked in. */
export class StoredHistory implements History {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  usesLocalTime(): boolean {
    return (
      this.#database.number(
        "SELECT 1 FROM config WHERE name = 'timeline-utc' AND CAST(value AS INTEGER) = 0",
      ) === 1
    );
  }

  newest({ tag, until }: { tag?: string; until?: number }): Id | undefined {
    const day = until === undefined ? Number.MAX_SAFE_INTEGER : (until + JULIAN_EPOCH_MS) / DAY_MS;
    const sql = `SELECT ${ID} FROM ${CHECKINS} AND mtime <= ?1`;
    const order = "ORDER BY mtime DESC, objid DESC LIMIT 1";
    if (tag === undefined) return this.#database.number(`${sql} ${order}`, day);
    return this.#database.number(
      `${sql} AND objid IN (SELECT rid FROM ${TAGGED} AND tagname = ?2) ${order}`,
      day,
      `sym-${tag}`,
    );
  }

  withPrefix(prefix: string): { id: Id; hash: string }[] {
    const sql = `SELECT ${ID}, CAST(uuid AS BLOB) FROM blob CROSS JOIN event ON blob.rid = objid WHERE type = 'ci' AND uuid >= ?1 AND uuid < ?1 || 'g' ORDER BY uuid`;
    return this.#database.all(sql, prefix).map(([id, hash]) => ({ id: id as Id, hash: text(hash) }));
  }

  withHash(hash: string): Id | undefined {
    return this.#database.number(`SELECT ${ID} FROM ${CHECKINS} AND uuid = ?`, hash);
  }

  exists(id: Id): boolean {
    return this.#database.number(`SELECT 1 FROM ${CHECKINS} AND objid = ?`, id) === 1;
  }

  parentsOf(id: Id): Id[] {
    return this.#database
      .all("SELECT CAST(pid AS INTEGER) FROM plink WHERE cid = ? ORDER BY isprim DESC, rowid", id)
      .map(([parent]) => parent as Id);
  }

  childOf(id: Id): Id | undefined {
    return this.#database.number(
      "SELECT CAST(cid AS INTEGER) FROM plink WHERE pid = ? ORDER BY isprim DESC, mtime DESC LIMIT 1",
      id,
    );
  }

  branchOf(id: Id): string {
    return (
      this.#texts(`SELECT CAST(value AS BLOB) FROM ${TAGGED} AND tagname = 'branch' AND rid = ?`, id)[0] ??
      "trunk"
    );
  }

  timeOf(id: Id): number {
    const day = this.#database.number("SELECT CAST(mtime AS REAL) FROM event WHERE objid = ?", id) ?? 0;
    return Math.max(-DATE_LIMIT, Math.min(Math.round(day * DAY_MS) - JULIAN_EPOCH_MS, DATE_LIMIT));
  }

  hashOf(id: Id): string {
    return this.#texts("SELECT CAST(uuid AS BLOB) FROM blob WHERE rid = ?", id)[0] ?? `rid:${id}`;
  }

  /** Every check-in, newest first. */
  all(): Id[] {
    return this.#database
      .all(`SELECT ${ID} FROM ${CHECKINS} ORDER BY mtime DESC, objid DESC`)
      .map(([id]) => id as Id);
  }

  summaryOf(id: Id): CheckinSummary {
    const sql =
      "SELECT CAST(coalesce(euser, user) AS BLOB), CAST(coalesce(ecomment, comment) AS BLOB) FROM event WHERE objid = ?";
    const [user, comment] = this.#database.all(sql, id)[0] ?? [];
    return {
      hash: this.hashOf(id),
      date: new Date(this.timeOf(id)).toISOString(),
      user: text(user),
      comment: text(comment),
      branch: this.branchOf(id),
      parents: this.parentsOf(id).map((parent) => this.hashOf(parent)),
      tags: this.#texts(
        `SELECT CAST(substr(tagname, 5) AS BLOB) FROM ${TAGGED} AND +tagname GLOB 'sym-*' AND rid = ? ORDER BY 1`,
        id,
      ),
    };
  }

  #texts(sql: string, id: Id): string[] {
    return this.#database.all(sql, id).map(([value]) => text(value));
  }
}
