// Applies patches to a folder without changing it. New content goes to numbered files in a work folder, and the rest
// is noted, so that a whole chain is checked before anything changes.

import { unlinkSync } from "node:fs";
import { MAX_SIZE } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { onDisk, type RawPath, succeeds } from "@fossildelta/runtime/node/system-calls";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { checkTarget } from "../../apply/checks";
import type { PatchDescription } from "../../format/header";
import type { PatchReader } from "../../format/patch-reader";
import { check } from "../../format/payload-reader";
import {
  CODED,
  FOLDER,
  isComplete,
  isFile,
  LINK,
  type Listing,
  NEW_COPY,
  NOTHING,
  OLD_COPY,
} from "../../listing/entry";
import { decodeWindowsOn } from "../threads/decode-windows";
import { Disk } from "./disk";
import { splitIntoFiles } from "./file-sink";
import { joinFiles } from "./joined-files";
import { twinsAmong } from "./names";
import { fingerprintOf, type Item, portableTarget, readItems, sizeOf, type Tree } from "./tree";

/** What a path held before the first patch, and what it holds after the last. */
export interface Change {
  old: Item | undefined;
  fresh: Item | undefined;
}

/** The file on the disk that an item is, or is a copy or a later version of. */
export function ancestorOf(item: Item | undefined): RawPath | undefined {
  return item?.modified === undefined ? item?.heirOf : item.location;
}

/**
 * An item in the terms of a listing, which gives `kind` and `link` for its path. The executable bit may differ,
 * since archives and file systems often lose it, and so may the separators in a link's target on Windows.
 */
export function asListed(item: Item, kind: number, link: string): Item {
  if (isFile(item.kind) && isFile(kind) && item.kind !== kind) return { ...item, kind };
  return item.kind === LINK && item.digest === portableTarget(link) ? { ...item, digest: link } : item;
}

export class Rehearsal {
  readonly changes = new Map<string, Change>();
  readonly disk: Disk;
  /** Whether `changes` holds every path of the result's release, because one of the patches was complete. */
  isComplete = false;
  /** The number of paths in the result's release. */
  targetCount = 0;
  /** The hash of the version that the rehearsal starts from. */
  source = "";
  /** A listed file whose executable bit on the disk is not as listed. */
  otherBit: string | undefined;
  readonly #work: RawPath | undefined;
  #written: RawPath[] = [];
  #fileCount = 0;

  /** Without a work folder nothing is written, and no further patch can follow. */
  constructor(root: RawPath, work: RawPath | undefined, known?: Tree) {
    this.disk = new Disk(root, undefined, known);
    this.#work = work;
  }

  at(path: string): Item | undefined {
    return this.changes.has(path) ? this.changes.get(path)?.fresh : this.disk.at(path);
  }

  /** Makes the disk keep a listing's paths apart from each other and from those of earlier patches. */
  tellApart({ entries }: Listing): void {
    this.disk.twins = twinsAmong([...this.changes.keys(), ...entries.map(({ path }) => path)]);
  }

  /** Decodes the content that follows a listing, checks it, and notes the changes. Yields the bytes made. */
  *apply(
    reader: PatchReader,
    header: PatchDescription,
    listing: Listing,
    needed: Tree,
    pool: ThreadPool,
  ): Job {
    const made: Tree = new Map();
    const coded: Item[] = [];
    const { entries } = listing;
    for (const { path, after, origin, value, link } of entries) {
      if (after === NOTHING || origin !== CODED) continue;
      const item = { kind: after, location: "", size: 0, digest: link, heirOf: ancestorOf(needed.get(path)) };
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
    yield* splitIntoFiles(
      decodeWindowsOn(pool, reader, source, listing.codedSize),
      coded,
      this.#work !== undefined,
    );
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
      const isOurs = before !== NOTHING || (after === FOLDER && this.disk.hasFolder(path));
      const { old } = this.changes.get(path) ?? { old: isOurs ? this.disk.at(path) : undefined };
      this.changes.set(path, { old, fresh: made.get(path) });
    }
    this.source ||= header.source.sha256;
    this.#note(header, listing);
    if (this.#work !== undefined) yield* this.#dropSuperseded(coded);
  }

  /** Starts anew from the result of a listing, if each of its paths is on the disk as the listing leaves it. */
  *startAfter(header: PatchDescription, listing: Listing): Job<boolean> {
    this.changes.clear();
    this.isComplete = false;
    this.tellApart(listing);
    const found: Tree = new Map();
    for (const { path, after, link } of listing.entries) {
      const item = this.disk.at(path);
      // A removed folder may have stayed for the sake of other files.
      if (after === NOTHING ? item && item.kind !== FOLDER : !item) return false;
      if (after === NOTHING || !item) continue;
      yield* readItems([item]);
      found.set(path, asListed(item, after, link));
    }
    if (fingerprintOf(found).sha256 !== listing.newHash) return false;
    this.otherBit = undefined;
    for (const [path, fresh] of found) {
      const old = this.disk.at(path);
      this.changes.set(path, { old, fresh });
      if (old?.kind !== fresh.kind) this.otherBit ??= path;
    }
    this.source = header.target.sha256;
    this.#note(header, listing);
    return true;
  }

  #note(header: PatchDescription, listing: Listing): void {
    this.isComplete ||= isComplete(listing, header);
    this.targetCount = listing.targetCount;
  }

  /** Deletes what earlier patches made and the last one has replaced, so that a long chain needs no more room. */
  *#dropSuperseded(coded: readonly Item[]): Job {
    const used = new Set<RawPath | undefined>();
    if (this.#written.length > 0) for (const { fresh } of this.changes.values()) used.add(fresh?.location);
    for (const location of this.#written)
      if (!used.has(location)) yield void succeeds(() => onDisk(location, unlinkSync));
    this.#written = [
      ...this.#written.filter((file) => used.has(file)),
      ...coded.map(({ location }) => location),
    ];
  }
}
