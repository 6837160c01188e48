// The check-in that a commit builds on, and what its tags say.
import { SYMBOL } from "../artifact/tags";
import type { Id } from "../names/history";
import { fromJulianDay } from "../names/time";
import { type Database, raw, rawText } from "../storage/database";
import { TAG } from "../storage/schema";

export interface Parent {
  /** Names have one character for each byte. */
  branch: string;
  /** The names of the branch tags that a child would inherit, with their prefix. */
  symbols: string[];
  /** In Unix milliseconds, as amended. */
  time: number;
  isClosed: boolean;
}

const BRANCH = `coalesce((SELECT value FROM tagxref WHERE rid = objid AND tagid = ${TAG.branch} AND tagtype > 0), 'trunk')`;
const IS_CLOSED = `EXISTS (SELECT 1 FROM tagxref WHERE rid = objid AND tagid = ${TAG.closed} AND tagtype > 0)`;

/** Fossil takes any artifact that reads as a manifest for a check-in, even the content of a committed file. */
const IS_FILE = "EXISTS (SELECT 1 FROM mlink WHERE fid = objid)";

/**
 * The newest leaf of a branch. An open one goes before a closed one, and a real check-in before a file that only
 * looks like one. Reading only the leaves is quick in a long history.
 */
export function headOf(database: Database, branch: string): Id | undefined {
  return database.number(
    `SELECT objid FROM leaf CROSS JOIN event ON objid = leaf.rid WHERE ${BRANCH} = CAST(? AS TEXT)
      ORDER BY ${IS_FILE}, ${IS_CLOSED}, +mtime DESC, objid DESC`,
    raw(branch),
  );
}

export function describeParent(database: Database, id: Id): Parent {
  const [branch, day, isClosed] =
    database.row(
      `SELECT CAST(${BRANCH} AS BLOB), CAST(mtime AS REAL),
        ${IS_CLOSED} FROM event WHERE objid = ?`,
      id,
    ) ?? [];
  const symbols = database.all(
    `SELECT CAST(tagname AS BLOB) FROM tagxref CROSS JOIN tag USING (tagid) WHERE rid = ? AND tagtype = 2 AND +tagname GLOB '${SYMBOL}*'`,
    id,
  );
  return {
    branch: rawText(branch) as string,
    symbols: symbols.map(([name]) => rawText(name) as string),
    time: fromJulianDay(Number(day)),
    isClosed: isClosed === 1,
  };
}
