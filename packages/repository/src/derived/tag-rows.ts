// Keeps `tagxref`, and what follows from it in `event`, `leaf` and `backlink`. For each tag, a check-in has its own
// newest card, or else what its primary parent passes on. So the order in which cards arrive does not matter.
import type { TagCard } from "../artifact/tags";
import type { Id } from "../names/history";
import { type Database, raw, rawText } from "../storage/database";
import { TAG } from "../storage/schema";

const TYPES = { "-": 0, "+": 1, "*": 2 };

/**
 * The descendants of check-in ?1 that inherit tag ?2 from it. They follow primary parents, and stop before any check-in
 * that has its own card for that tag.
 */
const HEIRS = `WITH RECURSIVE line(id) AS (VALUES (?1) UNION SELECT cid FROM line JOIN plink ON pid = id
    WHERE isprim AND NOT EXISTS (SELECT 1 FROM tagxref WHERE rid = cid AND tagid = ?2 AND srcid != 0)),
  heir AS (SELECT id FROM line WHERE id != ?1)`;

const tagValue = (tag: number, id: string): string =>
  `(SELECT value FROM tagxref WHERE tagxref.rid = ${id} AND tagid = ${tag} AND tagtype > 0)`;
const branchOf = (id: string): string => `coalesce(${tagValue(TAG.branch, id)}, 'trunk')`;

/**
 * A check-in is a leaf unless it has a child on its own branch. This works that out again for the check-ins that the
 * query `ids` selects, and for their parents.
 */
export function renewLeaves(database: Database, ids: string, ...parameters: number[]): void {
  const near = `SELECT id FROM (${ids}) UNION SELECT pid FROM (${ids}) CROSS JOIN plink ON cid = id`;
  database.run(`DELETE FROM leaf WHERE rid IN (${near})`, ...parameters);
  database.run(
    `INSERT INTO leaf SELECT objid FROM (${near}) CROSS JOIN event ON objid = id WHERE type = 'ci'
      AND NOT EXISTS (SELECT 1 FROM plink WHERE pid = objid AND ${branchOf("cid")} = ${branchOf("objid")})`,
    ...parameters,
  );
}

/** Makes the event of a check-in show its amendments, and notes the hashes that its comment links to. */
export function renewEvent(database: Database, id: Id): void {
  const { changes } = database.run(
    `UPDATE event SET mtime = coalesce(julianday(${tagValue(TAG.date, "objid")}), omtime), euser = ${tagValue(TAG.user, "objid")},
      ecomment = ${tagValue(TAG.comment, "objid")}, bgcolor = ${tagValue(TAG.bgcolor, "objid")} WHERE objid = ? AND type = 'ci'`,
    id,
  );
  if (changes === 0) return;
  const comment = rawText(
    database.row("SELECT CAST(coalesce(ecomment, comment) AS BLOB) FROM event WHERE objid = ?", id)?.[0],
  );
  database.run("DELETE FROM backlink WHERE srcid = ? AND srctype = 0", id);
  for (const [, target] of comment?.matchAll(/\[([0-9a-f]{4,64}) *(?:\|[^[\]]*)?\]/gi) ?? [])
    database.run(
      "REPLACE INTO backlink SELECT ?, 0, objid, omtime FROM event WHERE objid = ?",
      target.toLowerCase(),
      id,
    );
}

/** Passes a check-in's current state of a tag on to the descendants that inherit it. */
function passOn(database: Database, id: Id, tag: number): void {
  database.run(`${HEIRS} DELETE FROM tagxref WHERE tagid = ?2 AND rid IN heir`, id, tag);
  database.run(
    `${HEIRS} INSERT INTO tagxref SELECT tagid, 2, 0, origid, value, mtime, id FROM tagxref CROSS JOIN heir
      WHERE rid = ?1 AND tagid = ?2 AND tagtype = 2`,
    id,
    tag,
  );
  if (tag === TAG.branch) renewLeaves(database, `${HEIRS} SELECT id FROM line`, id, tag);
  if (tag === TAG.bgcolor)
    database.run(
      `${HEIRS} UPDATE event SET bgcolor = ${tagValue(tag, "objid")} WHERE objid IN heir`,
      id,
      tag,
    );
}

/** Records a card of the artifact `source`, unless the target has a newer one. Returns whether it was recorded. */
export function addTag(
  database: Database,
  card: Omit<TagCard, "target">,
  target: Id,
  source: Id,
  day: number,
): boolean {
  database.run("INSERT OR IGNORE INTO tag(tagname) VALUES (CAST(? AS TEXT))", raw(card.name));
  const tag = database.number(
    "SELECT tagid FROM tag WHERE tagname = CAST(? AS TEXT)",
    raw(card.name),
  ) as number;
  const newer = "SELECT 1 FROM tagxref WHERE rid = ? AND tagid = ? AND srcid != 0 AND mtime >= ?";
  if (database.number(newer, target, tag, day)) return false;
  database.run(
    "REPLACE INTO tagxref VALUES (?1, ?2, ?3, ?4, CAST(?5 AS TEXT), ?6, ?4)",
    tag,
    TYPES[card.sign],
    source,
    target,
    raw(card.value),
    day,
  );
  if (tag === TAG.private) database.run("INSERT OR IGNORE INTO private VALUES (?)", target);
  passOn(database, target, tag);
  if (tag <= TAG.date) renewEvent(database, target);
  return true;
}

/** Gives a check-in the tags that it inherits from its primary parent, which has just been set. */
export function inheritTags(database: Database, id: Id): void {
  const inherited = (): number[] =>
    database.numbers("SELECT tagid FROM tagxref WHERE rid = ? AND srcid = 0", id);
  const before = inherited();
  if (before.length > 0) database.run("DELETE FROM tagxref WHERE rid = ? AND srcid = 0", id);
  const { changes } = database.run(
    `INSERT OR IGNORE INTO tagxref SELECT tagid, 2, 0, origid, value, tagxref.mtime, cid FROM plink CROSS JOIN tagxref ON rid = pid
      WHERE cid = ? AND isprim AND tagtype = 2`,
    id,
  );
  if (before.length + changes > 0 && database.number("SELECT 1 FROM plink WHERE pid = ? AND isprim", id))
    for (const tag of new Set([...before, ...inherited()])) passOn(database, id, tag);
}

/** The parents that an amendment has given a check-in in place of its own. */
export function amendedParents(database: Database, id: Id): string[] | undefined {
  const sql = `SELECT CAST(value AS BLOB) FROM tagxref WHERE rid = ? AND tagid = ${TAG.parent} AND tagtype = 1`;
  const value = rawText(database.row(sql, id)?.[0]) ?? "";
  return /^([0-9a-f]{40}([0-9a-f]{24})?( |$))+$/.test(value) ? (value.match(/\w+/g) as string[]) : undefined;
}
