import { type Entry, isFile, isUnchanged, LINK, NOTHING, OLD_COPY, shown } from "../listing/entry";

const TYPES = ["file", "executable", "link", "folder"] as const;

/** What a folder patch does to one path. */
export interface PathChange {
  change: "added" | "removed" | "changed" | "renamed";
  /** With `/` between its parts. Bytes that are not UTF-8 become U+FFFD. */
  path: string;
  /** What the path holds afterwards, or what it held if it is removed. */
  type: "file" | "executable" | "link" | "folder";
  /** The old path of a file that is renamed. Its content is the same. */
  from?: string;
  /** Where a new link leads. */
  target?: string;
}

/** Whether an entry's old file is no longer at its path afterwards. */
function isVacated({ after, origin }: Entry): boolean {
  return !isFile(after) || origin === OLD_COPY;
}

export function changesOf(entries: readonly Entry[]): PathChange[] {
  const renamed = new Map<Entry, Entry>();
  for (const entry of entries) {
    const old = entries[entry.value];
    if (entry.origin === OLD_COPY && isVacated(old) && !renamed.has(old)) renamed.set(old, entry);
  }
  return entries.flatMap((entry): PathChange[] => {
    const { before, after, origin, value, link } = entry;
    const [path, type] = [shown(entry.path), TYPES[(after || before) - 1]];
    if (origin === OLD_COPY && renamed.get(entries[value]) === entry)
      return [{ change: "renamed", path, type, from: shown(entries[value].path) }];
    if (isUnchanged(entry) || (after === NOTHING && renamed.has(entry))) return [];
    const change = before === NOTHING ? "added" : after === NOTHING ? "removed" : "changed";
    return [{ change, path, type, ...(after === LINK && { target: shown(link) }) }];
  });
}

/** The files that a patch leaves as they are, and without which it does not apply. */
export function neededBy(entries: readonly Entry[]): string[] {
  return entries.flatMap((entry) => (isFile(entry.before) && isUnchanged(entry) ? shown(entry.path) : []));
}
