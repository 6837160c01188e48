import { type Database, text } from "./database";

/** What the tables say of one artifact. */
export interface Listed {
  id: number;
  hash: string;
  isPhantom: boolean;
  base: number | null;
  isCheckin: boolean;
  isFile: boolean;
  /** A check-in that brings a file which has no row at all. */
  lacksFile: boolean;
}

const INVENTORY = `
  SELECT CAST(rid AS INTEGER), CAST(uuid AS BLOB), size < 0, CAST(srcid AS INTEGER),
    rid IN (SELECT objid FROM event WHERE type = 'ci'),
    rid IN (SELECT fid FROM mlink),
    rid IN (SELECT mid FROM mlink WHERE fid > 0 AND fid NOT IN (SELECT rid FROM blob))
  FROM blob LEFT JOIN delta USING (rid)`;

/** Every artifact, each soon after its base, so that expanding it takes one step. */
export function listArtifacts(database: Database): Listed[] {
  const listed = database.all(INVENTORY).map(([id, hash, isPhantom, base, isCheckin, isFile, lacksFile]) => {
    return {
      id,
      hash: text(hash),
      isPhantom: !!isPhantom,
      base,
      isCheckin: !!isCheckin,
      isFile: !!isFile,
      lacksFile: !!lacksFile,
    } as Listed;
  });
  const dependents = new Map<number | null, Listed[]>();
  for (const artifact of listed) {
    const siblings = dependents.get(artifact.base) ?? [];
    siblings.push(artifact);
    dependents.set(artifact.base, siblings);
  }
  const ordered = new Set<Listed>();
  // Whole artifacts first. What they do not lead to has a missing base or lies on a cycle.
  for (const waiting of [dependents.get(null) ?? [], listed]) {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (ordered.has(next)) continue;
      ordered.add(next);
      for (const dependent of dependents.get(next.id) ?? []) waiting.push(dependent);
    }
  }
  return [...ordered];
}

/** The numbers of check-ins whose manifest has no row at all. */
export function lostCheckins(database: Database): number[] {
  const sql =
    "SELECT CAST(objid AS INTEGER) FROM event WHERE type = 'ci' AND objid NOT IN (SELECT rid FROM blob)";
  return database.all(sql).map(([id]) => id as number);
}
