// Whether a listing fits a folder: all that it needs is there, and nothing is in its way.
import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { namesIn } from "@fossildelta/runtime/node/system-calls";
import type { PatchDescription } from "../../format/header";
import {
  type Entry,
  FOLDER,
  isComplete,
  isFile,
  LINK,
  type Listing,
  NOTHING,
  parentOf,
  quoted,
  rejectPath,
} from "../../listing/entry";
import { explainName, rejectCollision } from "./names";
import { asListed, type Rehearsal } from "./rehearsal";
import { fingerprintOf, type Item, inside, readItems, type Tree } from "./tree";

type Listed = ReadonlyMap<string, Entry>;

export function rejectSource(path: string, fault: string): never {
  throw new DeltaError("WRONG_SOURCE", `The patch does not fit the folder: ${quoted(path)} ${fault}.`);
}

export function rejectObstacle(path: string): never {
  rejectSource(path, "is in the way of a new path. Move it elsewhere");
}

/** Whether an item whose digest is known is the old one of an entry, as far as the entry's check shows. */
export function isOld({ before, check }: Entry, item: Item): boolean {
  const { kind, digest } = asListed(item, before, check);
  return kind === before && (isFile(kind) ? digest.startsWith(check) : digest === check);
}

function checkName(rehearsal: Rehearsal, path: string): void {
  try {
    rehearsal.at(path);
  } catch (error) {
    throw explainName(path, error);
  }
}

function checkParents(rehearsal: Rehearsal, path: string, listed: Listed): void {
  for (let parent = parentOf(path); parent !== "" && !listed.has(parent); parent = parentOf(parent)) {
    const kind = rehearsal.at(parent)?.kind;
    if (kind === FOLDER) return;
    if (kind === LINK) rejectPath(path, `leads through the link ${quoted(parent)}`);
    if (kind !== undefined) rejectSource(parent, "is not a folder");
    if (rehearsal.at(parentOf(parent))) rejectSource(parent, "is missing");
  }
}

/** A folder that becomes something else must hold nothing that the patches do not remove. */
function checkEmptied(rehearsal: Rehearsal, folder: string, listed: Listed): void {
  const { disk, changes } = rehearsal;
  if (!disk.hasFolder(folder)) return;
  for (const name of namesIn(inside(disk.root, folder))) {
    const path = `${folder}/${name}`;
    if (!listed.has(path) && !changes.has(path)) rejectObstacle(path);
    checkEmptied(rehearsal, path, listed);
  }
}

/**
 * The place of a new path must be free, but a new folder may be there already. The file system may show another
 * path in that place, whose name differs only in case or in Unicode form. That one must be on its way out, unless
 * it is a folder that is known to be no part of the release.
 */
function checkPlace(rehearsal: Rehearsal, entry: Entry, listed: Listed, listsAll: boolean): void {
  const { disk, changes } = rehearsal;
  const { path, before, after } = entry;
  const found = before === NOTHING ? rehearsal.at(path) : undefined;
  if (found && (found.kind !== FOLDER || after !== FOLDER)) rejectObstacle(path);
  const other = before === NOTHING && (found || disk.twins.has(path)) ? disk.otherSpelling(path) : undefined;
  if (other !== undefined) {
    const isKnown = listed.has(other) || changes.has(other);
    const stays = listed.has(other) ? listed.get(other)?.after !== NOTHING : changes.get(other)?.fresh;
    if (isKnown ? stays : !listsAll) rejectCollision(path);
  }
  if (after !== FOLDER) checkEmptied(rehearsal, other ?? path, listed);
}

/** Checks that a listing fits the rehearsed folder. Returns the old items that it names. */
export function* findNeeded(rehearsal: Rehearsal, header: PatchDescription, listing: Listing): Job<Tree> {
  const { entries, oldHash } = listing;
  rehearsal.tellApart(listing);
  for (const { path } of entries) yield void checkName(rehearsal, path);
  const needed: Tree = new Map();
  const listed = new Map(entries.map((entry) => [entry.path, entry]));
  for (const entry of entries) {
    const { path, before, check } = entry;
    checkParents(rehearsal, path, listed);
    if (before === NOTHING) continue;
    const item = rehearsal.at(path) ?? rejectSource(path, "is missing");
    yield* readItems([item]);
    if (!isOld(entry, item)) rejectSource(path, "has been changed");
    if (item.kind !== before) rehearsal.otherBit ??= path;
    needed.set(path, asListed(item, before, check));
  }
  if (fingerprintOf(needed).sha256 !== oldHash)
    throw new DeltaError(
      "WRONG_SOURCE",
      "The patch does not fit the folder: one of the files that it needs has been changed.",
    );
  for (const entry of entries)
    if (entry.after !== NOTHING) yield void checkPlace(rehearsal, entry, listed, isComplete(listing, header));
  return needed;
}
