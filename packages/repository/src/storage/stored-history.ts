import { RepositoryError } from "../error";
import type { History, Id, Place } from "../names/history";
import { fromJulianDay, toJulianDay } from "../names/time";
import { type Database, type Row, text } from "./database";

/** A check-in without its files, as amended. */
export interface CheckinSummary {
  hash: string;
  /** In ISO 8601 and UTC. */
  date: string;
  user: string;
  comment: string;
  branch: string;
  /** Their hashes, the primary parent first. One that has been shunned is left out. */
  parents: string[];
  /** The names that resolve to it, its branch's among them. */
  tags: string[];
}

const CHECKINS = "event JOIN blob ON blob.rid = objid WHERE type = 'ci'";
const TAGGED = "tagxref JOIN tag USING (tagid) WHERE tagtype > 0";
const ID = "CAST(objid AS INTEGER)";
/** The furthest from 1970 that a Date can be. */
const DATE_LIMIT = 8.64e15;

/**
 * The most check-ins to fetch in one query. The driver frees a query's memory late, so a few large queries are better
 * than many small ones.
 */
const BATCH = 1024;

const TIME_AND_BRANCH = `CAST(event.mtime AS REAL),
  (SELECT CAST(value AS BLOB) FROM ${TAGGED} AND tagname = 'branch' AND rid = objid)`;
const PARENT_LINKS = "plink WHERE cid = objid ORDER BY isprim DESC, rowid";
/** A check-in and its nearest ancestors. Each has a list of its parents, the primary one as a negative number. */
const PLACES = `
  WITH RECURSIVE line(id) AS (VALUES (?1) UNION SELECT pid FROM line CROSS JOIN plink ON cid = id LIMIT ?2)
  SELECT ${ID}, ${TIME_AND_BRANCH},
    (SELECT CAST(group_concat(iif(isprim, -pid, pid)) AS BLOB) FROM (SELECT * FROM ${PARENT_LINKS})
      WHERE EXISTS (SELECT 1 FROM ${CHECKINS} AND objid = pid))
  FROM line CROSS JOIN event ON objid = id`;
const SUMMARIES = `
  SELECT ${TIME_AND_BRANCH}, CAST(uuid AS BLOB),
    CAST(coalesce(euser, user) AS BLOB), CAST(coalesce(ecomment, comment) AS BLOB),
    (SELECT CAST(group_concat((SELECT uuid FROM blob WHERE rid = pid)) AS BLOB) FROM (SELECT pid FROM ${PARENT_LINKS})),
    (SELECT CAST(group_concat(hex(substr(tagname, 5))) AS BLOB) FROM ${TAGGED} AND +tagname GLOB 'sym-*' AND rid = objid)
  FROM json_each(?) AS wanted CROSS JOIN event ON objid = wanted.value CROSS JOIN blob ON blob.rid = objid`;

function rejectRemoved(): never {
  throw new RepositoryError("UNKNOWN_NAME", "The check-in was removed while it was read.");
}

function listOf(value: Row[number]): string[] {
  return value === null ? [] : text(value).split(",");
}

function timeAndBranch([day, branch]: Row): { time: number; branch: string } {
  const time = fromJulianDay(Number(day));
  return {
    time: Math.max(-DATE_LIMIT, Math.min(time, DATE_LIMIT)),
    branch: branch === null ? "trunk" : text(branch),
  };
}

function summaryOf(row: Row): CheckinSummary {
  const { time, branch } = timeAndBranch(row);
  const [, , hash, user, comment, parents, tags] = row;
  return {
    hash: text(hash),
    date: new Date(time).toISOString(),
    user: text(user),
    comment: text(comment),
    branch,
    parents: listOf(parents),
    tags: listOf(tags)
      .sort()
      .map((tag) => Buffer.from(tag, "hex").toString()),
  };
}

/**
 * History from the tables that Fossil derives from the artifacts, in which all tags and amendments are already applied.
 * An instance caches what it reads, so each call of the repository makes a new one.
 */
export class StoredHistory implements History {
  readonly #database: Database;
  readonly #places = new Map<Id, Place>();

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
    // Times are stored as fractions of a day, which may lie a little above the millisecond that they stand for.
    const day = until === undefined ? Number.MAX_SAFE_INTEGER : toJulianDay(until + 0.5);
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

  exists(id: Id): boolean {
    return this.#database.number(`SELECT 1 FROM ${CHECKINS} AND objid = ?`, id) === 1;
  }

  placeOf(id: Id): Place {
    const places = this.#places;
    if (!places.has(id)) {
      for (const [found, ...row] of this.#database.all(PLACES, id, Math.min(2 + places.size, BATCH))) {
        const parents = listOf(row[2]).map(Number);
        const primaryParent = parents[0] < 0 ? -parents[0] : undefined;
        places.set(found as Id, { ...timeAndBranch(row), primaryParent, parents: parents.map(Math.abs) });
      }
    }
    return places.get(id) ?? rejectRemoved();
  }

  childOf(id: Id): Id | undefined {
    return this.#database.number(
      `SELECT CAST(cid AS INTEGER) FROM plink WHERE pid = ? AND EXISTS (SELECT 1 FROM ${CHECKINS} AND objid = cid)
        ORDER BY isprim DESC, mtime DESC LIMIT 1`,
      id,
    );
  }

  hashOf(id: Id): string {
    return text(
      this.#database.all("SELECT CAST(uuid AS BLOB) FROM blob WHERE rid = ?", id)[0]?.[0] ?? rejectRemoved(),
    );
  }

  /** Every check-in, newest first. */
  all(): Id[] {
    return this.#database
      .all(`SELECT ${ID} FROM ${CHECKINS} ORDER BY mtime DESC, objid DESC`)
      .map(([id]) => id as Id);
  }

  summaryOf(id: Id): CheckinSummary {
    return this.summariesOf([id])[0] ?? rejectRemoved();
  }

  summariesOf(ids: Id[]): CheckinSummary[] {
    const summaries = [];
    for (let start = 0; start < ids.length; start += BATCH) {
      const batch = JSON.stringify(ids.slice(start, start + BATCH));
      summaries.push(...this.#database.all(SUMMARIES, batch).map(summaryOf));
    }
    return summaries;
  }
}
