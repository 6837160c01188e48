import { BLOB_COLUMNS, blobOf, type StoredBlob } from "./blob";
import { type Database, text } from "./database";

/** What the tables say of one artifact. */
export interface Listed {
  id: number;
  hash: string;
  isPhantom: boolean;
  storedBytes: number;
  base: number | null;
  isCheckin: boolean;
  isFile: boolean;
  /** A check-in that brings a file which has no row at all. */
  lacksFile: boolean;
}

const INVENTORY = `
  SELECT CAST(rid AS INTEGER), CAST(uuid AS BLOB), size < 0,
    (SELECT CAST(srcid AS INTEGER) FROM delta WHERE delta.rid = blob.rid),
    rid IN (SELECT objid FROM event WHERE type = 'ci'),
    rid IN (SELECT fid FROM mlink),
    rid IN (SELECT mid FROM mlink WHERE fid > 0 AND fid NOT IN (SELECT rid FROM blob)),
    coalesce(length(content), 0)
  FROM blob`;

/** Every artifact, each soon after its base, so that expanding it takes one step. */
export function listArtifacts(database: Database): Listed[] {
  const listed = database
    .all(INVENTORY)
    .map(([id, hash, isPhantom, base, isCheckin, isFile, lacksFile, storedBytes]) => {
      return {
        id,
        hash: text(hash),
        isPhantom: !!isPhantom,
        base,
        isCheckin: !!isCheckin,
        isFile: !!isFile,
        lacksFile: !!lacksFile,
        storedBytes,
      } as Listed;
    });
  const dependents = new Map<number | null, Listed[]>();
  for (const artifact of listed) {
    const siblings = dependents.get(artifact.base) ?? [];
    siblings.push(artifact);
    dependents.set(artifact.base, siblings);
  }
  const ordered = new Set<Listed>();
  // The walk starts from the whole artifacts. Any that it does not reach has a missing base or lies on a cycle.
  for (const waiting of [dependents.get(null) ?? [], listed]) {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (ordered.has(next)) continue;
      ordered.add(next);
      for (const dependent of dependents.get(next.id) ?? []) waiting.push(dependent);
    }
  }
  return [...ordered];
}

const BATCH_BYTES = 2 ** 18;
const ROWS = `SELECT ${BLOB_COLUMNS} FROM json_each(?) AS wanted CROSS JOIN blob ON blob.rid = wanted.value`;

function fetchRows(database: Database, batch: Listed[]): Map<string, StoredBlob> {
  try {
    const blobs = database.all(ROWS, JSON.stringify(batch.map(({ id }) => id))).map(blobOf);
    return new Map(blobs.map((blob) => [blob.hash, blob]));
  } catch {
    // The caller then reads each row separately, so that the error is reported for the artifact that causes it.
    return new Map();
  }
}

/** Each artifact with its row. Rows are fetched many at a time, since a query costs more than a row. */
export function* withRows(database: Database, listed: Listed[]): Generator<[Listed, StoredBlob | undefined]> {
  for (let start = 0, end = 0; start < listed.length; start = end) {
    for (let bytes = 0; end < listed.length && bytes < BATCH_BYTES; end++)
      bytes += listed[end].storedBytes + 256;
    const batch = listed.slice(start, end);
    const rows = fetchRows(database, batch);
    for (const artifact of batch) yield [artifact, rows.get(artifact.hash)];
  }
}

/** The numbers of check-ins whose manifest has no row at all. */
export function lostCheckins(database: Database): number[] {
  const sql =
    "SELECT CAST(objid AS INTEGER) FROM event WHERE type = 'ci' AND objid NOT IN (SELECT rid FROM blob)";
  return database.all(sql).map(([id]) => id as number);
}
