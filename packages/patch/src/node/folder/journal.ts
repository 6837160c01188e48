// Changes a folder in place, in steps that can be repeated. Once the journal is written the update will be finished,
// by this run or by the next. Its name says which half is under way: old paths go first, and then new ones come.

import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmdirSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { fromRaw, type RawPath } from "@fossildelta/runtime/node/destination";
import { codeOf, systemError } from "@fossildelta/runtime/node/paths";
import { flushFolder } from "@fossildelta/runtime/node/replace-file";
import { type Entry, FOLDER, NOTHING, parentOf, shown } from "../../listing/entry";
import { addChecks, checkPaths, parseEntries } from "../../listing/parse-entries";
import { encodeChecks, encodeEntries } from "../../listing/write-listing";
import { Disk } from "./disk";
import { checkOld, rejectObstacle, rejectSource } from "./rehearsal";
import { checkNameFits } from "./staging";
import { inside, statsAt } from "./tree";

const REMOVING = "removing";
const ADDING = "adding";
export const DONE = "done";
const HASH_DIGITS = 64;
const HEAD_BYTES = 2 * HASH_DIGITS + 4;
/** The new paths wait in this folder. */
export const STAGED = "new";

interface Journal {
  /** The hash of the version that the update leads to. */
  target: string;
  /** The tree hash of the entries' paths alone, as the update leaves them. */
  newHash: string;
  entries: Entry[];
}

export function hasJournal(work: RawPath): boolean {
  return [REMOVING, ADDING].some((name) => statsAt(inside(work, name)));
}

function moveJournal(work: RawPath, from: string, to: string): void {
  renameSync(fromRaw(inside(work, from)), fromRaw(inside(work, to)));
  flushFolder(work);
}

/** A journal's file holds its two hashes in hex, the length of a listing's text in four bytes, that text, and its checks. */
export function writeJournal(work: RawPath, { target, newHash, entries }: Journal): void {
  const text = encodeEntries(entries);
  // A chain could add up to paths that contradict each other, and such a journal could never be finished.
  checkPaths(entries);
  const head = Buffer.alloc(HEAD_BYTES, target + newHash, "latin1");
  head.writeUInt32LE(text.length, 2 * HASH_DIGITS);
  const descriptor = openSync(fromRaw(inside(work, "draft")), "wx");
  try {
    writeFileSync(descriptor, Buffer.concat([head, text, encodeChecks(entries)]));
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  // The staged tree and the work folder must last at least as long as the journal.
  flushFolder(work);
  flushFolder(parentOf(work));
  moveJournal(work, "draft", REMOVING);
}

function readJournal(location: RawPath): Journal {
  const bytes = readFileSync(fromRaw(location));
  try {
    const end = HEAD_BYTES + bytes.readUInt32LE(2 * HASH_DIGITS);
    const entries = parseEntries(bytes.subarray(HEAD_BYTES, end));
    addChecks(entries, bytes.subarray(end));
    for (const { path } of entries) checkNameFits(path);
    const hashAt = (start: number): string => bytes.toString("latin1", start, start + HASH_DIGITS);
    return { target: hashAt(0), newHash: hashAt(HASH_DIGITS), entries };
  } catch {
    throw systemError(
      "EINVAL",
      "the journal of an unfinished update is damaged; install the folder anew",
      shown(location),
    );
  }
}

/** The journal of an update that has been carried out to its end, if the work folder still holds one. */
export function finishedJournal(work: RawPath): Journal | undefined {
  return statsAt(inside(work, DONE))?.isFile() ? readJournal(inside(work, DONE)) : undefined;
}

/** Whether an old path has to go first. A file or a link that another replaces is renamed over, and is never missing. */
function isRemoved({ before, after }: Entry): boolean {
  return before !== NOTHING && (after === NOTHING || (before === FOLDER) !== (after === FOLDER));
}

function* flushParents(root: RawPath, entries: readonly Entry[]): Job {
  const disk = new Disk(root);
  for (const folder of new Set(entries.map(({ path }) => parentOf(path))))
    if (disk.at(folder)?.kind === FOLDER) yield void flushFolder(inside(root, folder));
}

/** A folder that holds files which no patch knows stays. */
function removeUnlessUsed(folder: RawPath): void {
  try {
    rmdirSync(fromRaw(folder));
  } catch (error) {
    if (codeOf(error) !== "ENOTEMPTY" && codeOf(error) !== "EEXIST") throw error;
  }
}

/**
 * `isLate` is set when a later run carries out the journal. The folder may have been used meanwhile, so old files are
 * checked again.
 */
function* removeOld(root: RawPath, entries: readonly Entry[], isLate: boolean): Job {
  const disk = new Disk(root);
  for (const entry of entries.filter(isRemoved).reverse()) {
    const item = disk.glance(entry.path);
    if (!item) continue;
    if (isLate) yield* checkOld(entry, item);
    if (item.kind !== FOLDER) unlinkSync(fromRaw(item.location));
    else removeUnlessUsed(item.location);
    yield;
  }
  yield* flushParents(root, entries.filter(isRemoved));
}

function* addNew(root: RawPath, work: RawPath, entries: readonly Entry[], isLate: boolean): Job {
  const disk = new Disk(root);
  const staged = new Disk(work);
  for (const entry of entries.filter(({ after }) => after !== NOTHING)) {
    const { path, before, after } = entry;
    if (disk.at(parentOf(path))?.kind !== FOLDER) rejectSource(parentOf(path), "is no longer a folder");
    const location = fromRaw(inside(root, path));
    const waiting = staged.glance(`${STAGED}/${path}`);
    if (after === FOLDER && !statsAt(inside(root, path))) mkdirSync(location);
    const item = disk.glance(path);
    if (after === FOLDER) {
      if (item?.kind !== FOLDER) rejectObstacle(path);
    } else if (waiting) {
      if (item && (before === NOTHING || isRemoved(entry))) rejectObstacle(path);
      if (item && isLate) yield* checkOld(entry, item);
      renameSync(fromRaw(waiting.location), location);
    } else if (!item) rejectSource(path, "is missing");
    yield;
  }
  yield* flushParents(root, entries);
}

/**
 * Carries out the journal in the work folder, from wherever it has got to. A run that has just written the journal
 * passes its entries as `written`.
 */
export function* finishUpdate(root: RawPath, work: RawPath, written?: readonly Entry[]): Job {
  const isLate = written === undefined;
  const isRemoving = statsAt(inside(work, REMOVING)) !== undefined;
  const entries = written ?? readJournal(inside(work, isRemoving ? REMOVING : ADDING)).entries;
  try {
    if (isRemoving) {
      yield* removeOld(root, entries, isLate);
      moveJournal(work, REMOVING, ADDING);
    }
    yield* addNew(root, work, entries, isLate);
    moveJournal(work, ADDING, DONE);
  } catch (error) {
    const advice = "The update is half done: mend this or move it away, and run the same update again.";
    throw Object.assign(error as Error, { message: `${(error as Error).message} ${advice}`, advice });
  }
}
