// Reads the journal of the release fa1637f. That release deletes old files as it goes, so its update can only be
// finished. It removes old paths first and then adds new ones, and its journal's name says which half is under way.
import { readFileSync } from "node:fs";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { onDisk, type RawPath, statsAt } from "@fossildelta/runtime/node/system-calls";
import { type Entry, FOLDER, isFile, NOTHING, parentOf } from "../../../listing/entry";
import { addChecks, parseEntries } from "../../../listing/parse-entries";
import { accessAt } from "../access";
import { Disk } from "../disk";
import { isOld } from "../fit";
import { checkNameFits, twinsAmong } from "../names";
import { asListed } from "../rehearsal";
import { fingerprintOf, type Item, inside, readItems, type Tree } from "../tree";
import { rejectJournal, type Step } from "./journal";
import { LEGACY_ADDING, LEGACY_DONE, LEGACY_REMOVING, STAGED } from "./layout";

const HASH_DIGITS = 64;
const HEAD_BYTES = 2 * HASH_DIGITS + 4;

interface LegacyJournal {
  /** The hash of the version that the update leads to. */
  target: string;
  /** The tree hash of the entries' paths alone, as the update leaves them. */
  newHash: string;
  entries: Entry[];
}

/** What is left to do of such an update. */
export interface Remainder {
  target: string;
  /** It is undefined if the folder is no longer as that update has left it. */
  steps?: Step[];
  changed?: string;
  /** Whether the update has changed anything. */
  hasBegun: boolean;
  /** Whether any of its paths has been written since the journal was. A copy of the folder has that too. */
  hasNewerFile: boolean;
}

/** The file holds two hashes in hex, the length of a listing's text in four bytes, that text, and its checks. */
function readLegacyJournal(location: RawPath): LegacyJournal {
  const bytes = onDisk(location, (name) => readFileSync(name));
  try {
    const end = HEAD_BYTES + bytes.readUInt32LE(2 * HASH_DIGITS);
    const entries = parseEntries(bytes.subarray(HEAD_BYTES, end));
    addChecks(entries, bytes.subarray(end));
    for (const { path } of entries) checkNameFits(path);
    const hashAt = (start: number): string => bytes.toString("latin1", start, start + HASH_DIGITS);
    return { target: hashAt(0), newHash: hashAt(HASH_DIGITS), entries };
  } catch {
    return rejectJournal(location);
  }
}

/** The version that such an update has reached, if it was killed while it tidied up. */
export function legacyTargetReached(work: RawPath): string | undefined {
  const location = inside(work, LEGACY_DONE);
  return statsAt(location)?.isFile() ? readLegacyJournal(location).target : undefined;
}

/** It is 0 where the file system does not say. */
function bornAt({ location }: Item): number {
  return statsAt(location)?.birthtimeMs ?? 0;
}

/** The journal has only two bytes of each old file's hash. A file's times can show an edit that those miss. */
function isEditedSince(item: Item, time: number): boolean {
  return time < (item.modified ?? 0) && bornAt(item) > 0 && bornAt(item) < time;
}

/** Holds the journal against the disk, if the work folder has one, and changes nothing. */
export function* legacyRemainder(root: RawPath, work: RawPath): Job<Remainder | undefined> {
  const name = [LEGACY_REMOVING, LEGACY_ADDING].find((each) => statsAt(inside(work, each))?.isFile());
  if (name === undefined) return undefined;
  const { target, newHash, entries } = readLegacyJournal(inside(work, name));
  const written = statsAt(inside(work, name))?.mtimeMs ?? 0;
  const paths = new Set(entries.map(({ path }) => path));
  const [disk, store] = [new Disk(root, twinsAmong(paths)), new Disk(work)];
  const remainder: Remainder = { target, hasBegun: false, hasNewerFile: false };
  const steps: Step[] = [];
  const result: Tree = new Map();
  for (const entry of entries) {
    const { path, before, after, link } = entry;
    const found = disk.glance(path);
    const staged = after === NOTHING ? undefined : store.glance(`${STAGED}/${path}`);
    yield* readItems([found, staged].filter((item) => item !== undefined));
    remainder.hasNewerFile ||=
      found !== undefined && isFile(found.kind) && Math.max(bornAt(found), found.modified ?? 0) > written;
    const isPlaced = after !== NOTHING && (after === FOLDER ? found?.kind === FOLDER : !staged);
    const fresh = isPlaced ? found : staged;
    if (fresh) result.set(path, asListed(fresh, after, link));
    remainder.hasBegun ||= isPlaced || (before !== NOTHING && !found);
    if (isPlaced || (!found && !fresh)) continue;
    const isGone =
      name === LEGACY_ADDING && (after === NOTHING || (before === FOLDER) !== (after === FOLDER));
    // A removed folder may have stayed for the sake of other files.
    if (isGone && found?.kind === FOLDER && after === NOTHING) continue;
    if (found && (isGone || !isOld(entry, found) || isEditedSince(found, written)))
      remainder.changed ??= path;
    if (!paths.has(parentOf(path)) && !disk.hasFolder(parentOf(path))) remainder.changed ??= parentOf(path);
    for (const item of [found, fresh]) if (item?.kind === FOLDER) item.access = accessAt(item.location);
    steps.push({ path, old: found, fresh, at: "old" });
  }
  const holds = remainder.changed === undefined && fingerprintOf(result).sha256 === newHash;
  return holds ? { ...remainder, steps } : remainder;
}
