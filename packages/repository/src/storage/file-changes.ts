import { type Database, text } from "./database";

const ROWS = `mlink WHERE mid = id AND NOT isaux AND (+fnid = ?2 OR +pfnid = ?2)`;
/** Goes back along primary parents to the first check-in that touches the file. */
const LAST_CHANGE = `
  WITH RECURSIVE line(id) AS (
    VALUES (?1) UNION SELECT pid FROM line CROSS JOIN plink ON cid = id WHERE isprim AND NOT EXISTS (SELECT 1 FROM ${ROWS}))
  SELECT CAST((SELECT uuid FROM blob WHERE rid = fid AND fnid = ?2) AS BLOB) FROM line CROSS JOIN ${ROWS}`;

/**
 * The hash of a file in a check-in, from Fossil's table of changes and without the check-in's manifest.
 * Gives nothing unless that table is plain about it: a deletion, a rename away or a gap needs the manifest.
 */
export function fileByChanges(database: Database, checkin: number, path: string): string | undefined {
  const name = database.number("SELECT CAST(fnid AS INTEGER) FROM filename WHERE name = ?", path);
  const rows = name === undefined ? [] : database.all(LAST_CHANGE, checkin, name);
  return rows.length === 1 && rows[0][0] ? text(rows[0][0]) : undefined;
}
