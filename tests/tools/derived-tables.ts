import { copyFileSync } from "node:fs";
import { expect } from "vitest";
import { fossil } from "./fossil";

const ms = (day) => `CAST(round(${day} * 86400000) AS INTEGER)`;
const name = (id) => `(SELECT name FROM filename WHERE filename.fnid = mlink.${id})`;

/** A rebuild keeps the numbers of artifacts, but gives tags and file names new ones. */
const QUERIES = {
  event: `type, ${ms("mtime")}, objid, tagid, uid, bgcolor, euser, user, ecomment, comment, brief, ${ms("omtime")} FROM event`,
  plink: `pid, cid, isprim, ${ms("mtime")}, baseid FROM plink`,
  mlink: `mid, fid, pmid, pid, ${name("fnid")}, ${name("pfnid")}, mperm, isaux FROM mlink`,
  // A cluster has no date, so its tag gets the time at which it is indexed.
  tagxref: `tagname, tagtype, srcid, origid, value, iif(tagid = 7, 0, ${ms("mtime")}), rid FROM tagxref JOIN tag USING (tagid)`,
  // In Fossil, the time of an amended comment's link depends on the order of arrival.
  backlink: "target, srctype, srcid FROM backlink WHERE srcid IN (SELECT objid FROM event)",
  // While a part of the history is missing, Fossil lists phantoms as leaves, and no check-in that lacks a branch.
  leaf: "rid FROM leaf WHERE rid IN (SELECT objid FROM event JOIN tagxref ON tagxref.rid = objid WHERE tagxref.tagid = 8)",
  ...Object.fromEntries(
    ["cherrypick", "orphan", "phantom", "unclustered", "private"].map((table) => [table, `* FROM ${table}`]),
  ),
  blob: "rid, uuid, size FROM blob",
};

export function query(folder, repository, sql) {
  return `${fossil(folder, ["sql", "-R", repository, sql])}`.split(/\r?\n/).filter(Boolean);
}

function rowsOf(folder, repository) {
  const sql = Object.entries(QUERIES).map(([table, rest]) => `SELECT '${table}', ${rest};`);
  return query(folder, repository, sql.join("")).sort();
}

/** Fossil must find every artifact sound, and the derived tables must be as its rebuild makes them. */
export function expectAsRebuilt(folder, repository) {
  expect(`${fossil(folder, ["test-integrity", "-R", repository])}`).toContain("checked:  0 errors");
  copyFileSync(folder.path(repository), folder.path("rebuilt.fossil"));
  fossil(folder, ["rebuild", "rebuilt.fossil", "--user", "developer"]);
  const [ours, rebuilt] = [repository, "rebuilt.fossil"].map((name) => rowsOf(folder, name));
  const [extra, lacking] = [
    [ours, rebuilt],
    [rebuilt, ours],
  ].map(([rows, others]) => rows.filter((row) => !others.includes(row)));
  // Sets are compared, since Fossil writes some rows of `mlink` twice.
  expect({ extra, lacking }).toEqual({ extra: [], lacking: [] });
}

export const artifactsOf = (folder, repository) =>
  query(folder, repository, "SELECT uuid FROM blob WHERE size >= 0 ORDER BY uuid").map((hash) =>
    hash.slice(1, -1),
  );
