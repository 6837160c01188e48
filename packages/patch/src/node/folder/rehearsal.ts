// Applies patches to a folder without changing it. New content goes to numbered files in a work folder, and the rest
// is noted, so that a whole chain is checked before anything changes.

import { DeltaError } from "@fossildelta/codec";
import { MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { RawPath } from "@fossildelta/runtime/node/destination";
import { checkTarget } from "../../apply/checks";
import { decodeWindows } from "../../apply/decode-windows";
import type { PatchDescription } from "../../format/header";
import { check, type PatchReader } from "../../format/patch-reader";
import {
  CODED,
  type Entry,
  FOLDER,
  isFile,
  KEPT,
  LINK,
  type Listing,
  NEW_COPY,
  NOTHING,
  OLD_COPY,
  parentOf,
  quoted,
  rejectPath,
} from "../../listing/entry";
import { Disk } from "./disk";
import { splitIntoFiles } from "./file-sink";
import { joinFiles } from "./joined-files";
import { fingerprintOf, type Item, inside, namesIn, readItems, sizeOf, statsAt, type Tree } from "./tree";

/** What a path held before the first patch, and what it holds after the last. */
export interface Change {
  old: Item | undefined;
  fresh: Item | undefined;
}

export function rejectSource(path: string, fault: string): never {
  throw new DeltaError("WRONG_SOURCE", `The patch does not fit the folder: ${quoted(path)} ${fault}.`);
}

export function rejectObstacle(path: string): never {
  rejectSource(path, "is in the way of a new path. Move it elsewhere");
}

/** The executable bit may differ, since archives and file systems often lose it. */
export function* checkOld({ path, before, check }: Entry, item: Item | undefined): Job<Item> {
  if (!item) rejectSource(path, "is missing");
  yield* readItems([item]);
  const fits = isFile(before)
    ? isFile(item.kind) && item.digest.startsWith(check)
    : item.kind === before && item.digest === check;
  return fits ? item : rejectSource(path, "has been changed");
}

/** How a file system that ignores case and Unicode forms sees a path. */
function folded(path: string): string {
  return Buffer.from(path, "latin1").toString().normalize().toUpperCase().toLowerCase();
}

export class Rehearsal {
  readonly changes = new Map<string, Change>();
  readonly disk: Disk;
  readonly #work: RawPath | undefined;
  #fileCount = 0;

  /** Without a work folder nothing is written, and no further patch can follow. */
  constructor(root: RawPath, work: RawPath | undefined, known?: Tree) {
    this.disk = new Disk(root, known);
    this.#work = work;
  }

  at(path: string): Item | undefined {
    return this.changes.has(path) ? this.changes.get(path)?.fresh : this.disk.at(path);
  }

  /** Checks all that a listing needs and that nothing is in its way. Returns the old items that it names. */
  *findNeeded({ entries, oldHash }: Listing): Job<Tree> {
    const needed: Tree = new Map();
    const listed = new Map(entries.map((entry) => [entry.path, entry]));
    for (const entry of entries) {
      this.#checkParents(entry.path, listed);
      if (entry.before !== NOTHING) needed.set(entry.path, yield* checkOld(entry, this.at(entry.path)));
    }
    if (fingerprintOf(needed, (path) => (listed.get(path) as Entry).before).sha256 !== oldHash)
      throw new DeltaError(
        "WRONG_SOURCE",
        "The patch does not fit the folder: one of the files that it needs has been changed.",
      );
    const leaving = new Map(
      entries.flatMap(({ path, before, after }) =>
        before !== NOTHING && after === NOTHING ? [[folded(path), path]] : [],
      ),
    );
    for (const { path, before, after } of entries) {
      const found = after === NOTHING ? undefined : this.at(path);
      if (
        found &&
        before === NOTHING &&
        !(found.kind === FOLDER && after === FOLDER) &&
        !this.#isAlias(path, leaving.get(folded(path)))
      )
        rejectObstacle(path);
      if (after !== NOTHING && after !== FOLDER)
        this.#checkEmptied((found && before === NOTHING && leaving.get(folded(path))) || path, listed);
      yield;
    }
    return needed;
  }

  /** Decodes the content that follows a listing, checks it, and notes the changes. Yields the bytes made. */
  *apply(reader: PatchReader, header: PatchDescription, listing: Listing, needed: Tree): Job {
    const made: Tree = new Map();
    const coded: Item[] = [];
    const { entries } = listing;
    for (const { path, after, origin, value, link } of entries) {
      if (after === NOTHING || origin !== CODED) continue;
      const item = { kind: after, location: "", size: 0, digest: link };
      made.set(path, item);
      if (!isFile(after)) continue;
      item.location = `${this.#work}/${this.#fileCount++}`;
      item.size = (needed.get(path)?.size ?? 0) + value;
      check(item.size >= 0 && item.size <= MAX_SIZE);
      coded.push(item);
    }
    const source = joinFiles(
      entries.flatMap(({ path, isRead }) => (isRead ? (needed.get(path) as Item) : [])),
    );
    check(source.size === listing.readSize && sizeOf(coded) === listing.codedSize);
    yield* splitIntoFiles(decodeWindows(reader, source, listing.codedSize), coded, this.#work !== undefined);
    yield* reader.end();
    for (const { path, after, origin, value } of entries) {
      if (origin === CODED) continue;
      const from =
        origin === NEW_COPY
          ? made.get(entries[value].path)
          : needed.get(origin === OLD_COPY ? entries[value].path : path);
      made.set(path, { ...(from as Item), kind: after });
    }
    // Without this check, many copies of one file could fill a disk far past the size that the header has declared.
    check(sizeOf(made.values()) <= header.target.size);
    checkTarget({ sha256: listing.newHash }, fingerprintOf(made).sha256);
    for (const { path, before, after } of entries) {
      const isOurs = before !== NOTHING || (after === FOLDER && this.disk.at(path)?.kind === FOLDER);
      const { old } = this.changes.get(path) ?? { old: isOurs ? this.disk.at(path) : undefined };
      this.changes.set(path, { old, fresh: made.get(path) });
    }
  }

  /** Whether the folder on the disk shows that a listing has been applied to it. */
  *isApplied(listing: Listing): Job<boolean> {
    // It proves nothing that removed paths are gone, since an unrelated folder would lack them too.
    const hasProof = listing.entries.some(
      ({ after, origin }) => after !== NOTHING && after !== FOLDER && origin !== KEPT,
    );
    return hasProof && (yield* this.matchesResult(listing));
  }

  /** Whether each listed path on the disk is as a listing or a journal leaves it. */
  *matchesResult({ entries, newHash }: Pick<Listing, "entries" | "newHash">): Job<boolean> {
    const found: Tree = new Map();
    for (const { path, after } of entries) {
      const item = this.disk.at(path);
      if (after === NOTHING || !item) continue;
      yield* readItems([item]);
      found.set(path, isFile(after) && isFile(item.kind) ? { ...item, kind: after } : item);
    }
    const staying = new Set([...found.keys()].map(folded));
    const isLeftOver = ({ path, after }: Entry): boolean => {
      const item = after === NOTHING ? this.disk.at(path) : undefined;
      return (
        item !== undefined && item.kind !== FOLDER && !(staying.has(folded(path)) && !this.#isSpeltSo(path))
      );
    };
    return fingerprintOf(found).sha256 === newHash && !entries.some(isLeftOver);
  }

  #checkParents(path: string, listed: Map<string, Entry>): void {
    for (let parent = parentOf(path); parent !== "" && !listed.has(parent); parent = parentOf(parent)) {
      const kind = this.at(parent)?.kind;
      if (kind === FOLDER) return;
      if (kind === LINK) rejectPath(path, `leads through the link ${quoted(parent)}`);
      if (kind !== undefined) rejectSource(parent, "is not a folder");
      if (this.at(parentOf(parent))) rejectSource(parent, "is missing");
    }
  }

  /**
   * Whether the disk has a path in exactly this spelling. Some file systems also find it under another case or
   * Unicode form.
   */
  #isSpeltSo(path: string): boolean {
    const parent = parentOf(path);
    return (
      path === "" ||
      (namesIn(inside(this.disk.root, parent)).includes(path.slice(parent === "" ? 0 : parent.length + 1)) &&
        this.#isSpeltSo(parent))
    );
  }

  /** Whether what lies at `path` is only the disk's other name for `leaving`, as when a name changes its case. */
  #isAlias(path: string, leaving: string | undefined): boolean {
    const inode = (name: string): number | undefined => statsAt(inside(this.disk.root, name))?.ino;
    return (
      leaving !== undefined &&
      !this.changes.has(path) &&
      inode(path) === inode(leaving) &&
      !this.#isSpeltSo(path)
    );
  }

  /** A folder that becomes something else must hold nothing that the patches do not remove. */
  #checkEmptied(folder: string, listed: Map<string, Entry>): void {
    if (this.disk.at(folder)?.kind !== FOLDER) return;
    for (const name of namesIn(inside(this.disk.root, folder))) {
      const path = `${folder}/${name}`;
      if (!listed.has(path) && !this.changes.has(path)) rejectObstacle(path);
      this.#checkEmptied(path, listed);
    }
  }
}
