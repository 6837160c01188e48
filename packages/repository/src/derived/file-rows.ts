// Keeps `mlink`, which says what each check-in changes against each of its parents.
import type { FileCard } from "../artifact/manifest";
import type { Id } from "../names/history";
import type { ArtifactWriter } from "../storage/artifact-writer";
import { modeOf } from "../tree";

/** A check-in and its files. A root has no parent, so it is compared with an empty list that has the id 0. */
export interface Compared {
  id: Id;
  files: FileCard[];
}

interface FileChange {
  path: string;
  before?: FileCard;
  after?: FileCard;
}

const PERMISSIONS = { file: 0, executable: 1, symlink: 2 };

/** Both lists are in order of their paths. A file that was renamed is also deleted under its old name. */
function* changesBetween(parent: FileCard[], child: FileCard[]): Generator<FileChange> {
  let byPath: Map<string, FileCard> | undefined;
  let next = 0;
  for (const after of child) {
    const { path, oldPath } = after;
    for (; next < parent.length && parent[next].path < path; next++)
      yield { path: parent[next].path, before: parent[next] };
    const before = parent[next]?.path === path ? parent[next++] : undefined;
    if (oldPath !== undefined) {
      byPath ??= new Map(parent.map((file) => [file.path, file]));
      yield { path, before: byPath.get(oldPath), after };
    } else if (before?.hash !== after.hash || modeOf(before) !== modeOf(after)) yield { path, before, after };
  }
  for (const before of parent.slice(next)) yield { path: before.path, before };
}

/**
 * Writes the rows of a check-in. The `others` are merged and cherry-picked check-ins, and get rows only for files that
 * differ from the primary parent's. `parentCount` includes cherry-picks, and parents that are missing.
 */
export function writeFileRows(
  writer: ArtifactWriter,
  checkin: Compared,
  primary: Compared,
  others: Compared[],
  parentCount: number,
): void {
  const { database } = writer;
  const changed = new Set<string>();
  for (const parent of [primary, ...others]) {
    for (const { path, before, after } of changesBetween(parent.files, checkin.files)) {
      const [beforeId, afterId] = [before, after].map((file) => (file ? writer.idOf(file.hash) : 0));
      if (parent === primary) changed.add(path);
      else if (!changed.has(path)) continue;
      database.run(
        "INSERT INTO mlink(mid, fid, pmid, pid, fnid, pfnid, mperm, isaux) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        checkin.id,
        afterId,
        parent.id,
        beforeId,
        writer.pathId(path),
        before && after?.oldPath !== undefined ? writer.pathId(after.oldPath) : 0,
        after ? PERMISSIONS[modeOf(after)] : 0,
        parent === primary ? 0 : 1,
      );
    }
  }
  // A new file that some parent had already was added by the merge.
  if (parentCount > 1) {
    database.run(
      `UPDATE mlink SET pid = -1 WHERE mid = ?1 AND +pid = 0
        AND +fnid IN (SELECT fnid FROM mlink WHERE mid = ?1 GROUP BY +fnid HAVING count(*) < ?2)`,
      checkin.id,
      parentCount,
    );
  }
}
