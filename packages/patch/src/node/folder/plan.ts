// Compares two trees, and decides what the listing says and what is left to the windows.
import type { Job } from "@fossildelta/runtime/jobs/job";
import {
  CHECK_BYTES,
  CODED,
  type Entry,
  isFile,
  isUnchanged,
  KEPT,
  LINK,
  type Listing,
  NEW_COPY,
  NOTHING,
  OLD_COPY,
} from "../../listing/entry";
import { fingerprintOf, type Item, sizeOf, sortedPaths, type Tree } from "./tree";
import { usefulFiles } from "./useful-files";

/**
 * The entry for a path that changes from `old` to `fresh`. A new file is marked as kept if its content is the same,
 * and otherwise as coded.
 */
export function entryFor(path: string, old: Item | undefined, fresh: Item | undefined): Entry {
  const [before, after] = [old?.kind ?? NOTHING, fresh?.kind ?? NOTHING];
  const isKept = isFile(before) && isFile(after) && old?.digest === fresh?.digest;
  return {
    path,
    before,
    after,
    check: (isFile(before) ? old?.digest.slice(0, CHECK_BYTES) : old?.digest) ?? "",
    link: after === LINK ? (fresh?.digest ?? "") : "",
    isRead: false,
    origin: isKept ? KEPT : CODED,
    value: isFile(after) && !isKept ? (fresh?.size ?? 0) - (old?.size ?? 0) : 0,
  };
}

/** The part of a tree that a listing names. */
function listedPart(tree: Tree, entries: readonly Entry[]): Tree {
  return new Map(entries.flatMap(({ path }) => (tree.has(path) ? [[path, tree.get(path) as Item]] : [])));
}

/** Marks each new file whose content is there already. Returns the entry that each of them copies. */
function findCopies(entries: Entry[], source: Tree, target: Tree): Map<Entry, Entry> {
  const olds = new Map<string | undefined, Entry>();
  // A file that goes away is preferred, since then the new one is a rename.
  for (const entry of entries) {
    const digest = source.get(entry.path)?.digest;
    if (
      isFile(entry.before) &&
      (!olds.has(digest) || (entry.origin !== KEPT && olds.get(digest)?.origin === KEPT))
    )
      olds.set(digest, entry);
  }
  const news = new Map<string, Entry>();
  const copies = new Map<Entry, Entry>();
  for (const entry of entries) {
    const item = target.get(entry.path);
    if (!item || item.size === 0 || entry.origin === KEPT) continue;
    const other = olds.get(item.digest) ?? news.get(item.digest);
    if (other) {
      entry.origin = olds.has(item.digest) ? OLD_COPY : NEW_COPY;
      copies.set(entry, other);
    } else news.set(item.digest, entry);
  }
  return copies;
}

export function* planPatch(
  source: Tree,
  target: Tree,
  isComplete: boolean,
): Job<{ listing: Listing; read: Item[]; coded: Item[] }> {
  const all = sortedPaths(new Set([...source.keys(), ...target.keys()])).map((path) =>
    entryFor(path, source.get(path), target.get(path)),
  );
  const itemsOf = (tree: Tree, entries: Entry[]): Item[] => entries.map(({ path }) => tree.get(path) as Item);
  const copies = findCopies(all, source, target);
  const copied = new Set([...copies].flatMap(([{ origin }, other]) => (origin === OLD_COPY ? other : [])));
  const coded = itemsOf(
    target,
    all.filter(({ after, origin }) => isFile(after) && origin === CODED),
  );
  const files = all.filter(({ before }) => isFile(before));
  const isReplaced = (entry: Entry): boolean => entry.origin !== KEPT && !copied.has(entry);
  const replaced = itemsOf(source, files.filter(isReplaced));
  const others = itemsOf(
    source,
    files.filter((entry) => !isReplaced(entry)),
  );
  const isRead = new Set([...replaced, ...(yield* usefulFiles(coded, replaced, others))]);
  for (const entry of files) entry.isRead = isRead.has(source.get(entry.path) as Item);

  const entries = all.filter(
    (entry) => isComplete || !isUnchanged(entry) || entry.isRead || copied.has(entry),
  );
  const indexes = new Map(entries.map((entry, index) => [entry, index]));
  for (const [entry, other] of copies) entry.value = indexes.get(other) as number;
  const read = itemsOf(
    source,
    entries.filter((entry) => entry.isRead),
  );
  const [oldHash, newHash] = [source, target].map((tree) => fingerprintOf(listedPart(tree, entries)).sha256);
  return {
    listing: {
      entries,
      targetCount: target.size,
      readSize: sizeOf(read),
      codedSize: sizeOf(coded),
      oldHash,
      newHash,
    },
    read,
    coded,
  };
}
