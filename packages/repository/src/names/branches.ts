import { ancestry, type History, type Id } from "./history";

/** The first check-in of `id`'s branch along primary parents, and the one that it sprang from, if any. */
function branchPoint(history: History, id: Id): { start: Id; root: Id } {
  const branch = history.placeOf(id).branch;
  const seen = new Set<Id>();
  for (let start = id; ; ) {
    seen.add(start);
    const parent = history.placeOf(start).primaryParent;
    if (parent === undefined || seen.has(parent)) return { start, root: start };
    if (history.placeOf(parent).branch !== branch) return { start, root: parent };
    start = parent;
  }
}

export function alongBranch(history: History, prefix: string, id: Id): Id | undefined {
  const { start, root } = branchPoint(history, id);
  if (prefix !== "merge-in") return prefix === "start" ? start : root;
  const parentBranch = history.placeOf(root).branch;
  for (const ancestor of ancestry(history, id))
    if (history.placeOf(ancestor).branch === parentBranch) return ancestor;
  return undefined;
}
