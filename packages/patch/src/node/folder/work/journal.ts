// The journal of an update in place. It is a text file with one JSON value on each line: a head, and then the steps.
import { closeSync, fsyncSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Access, giveAccess } from "@fossildelta/runtime/node/access";
import { patiently } from "@fossildelta/runtime/node/busy-files";
import { systemError } from "@fossildelta/runtime/node/paths";
import { flushFolder } from "@fossildelta/runtime/node/replace-file";
import { fromRaw, move, onDisk, type RawPath, statsAt } from "@fossildelta/runtime/node/system-calls";
import { check } from "../../../format/payload-reader";
import { FILE, FOLDER, isFile, LINK, NOTHING, shown } from "../../../listing/entry";
import { checkPaths } from "../../../listing/parse-entries";
import { checkNameFits } from "../names";
import type { Change } from "../rehearsal";
import { type Item, inside } from "../tree";
import { ASIDE, JOURNAL, RUN, STAGED } from "./layout";

const VERSION = 2;
/** The head is far shorter than this. */
const HEAD_BYTES = 1024;
/** The steps are written so many at a time, to keep a long journal out of memory. */
const STEPS_TOGETHER = 1000;

/** The version before an update, or the one after it. */
export type Side = keyof Change;

export const otherSide = (side: Side): Side => (side === "old" ? "fresh" : "old");

/** One path that an update changes. */
export interface Step extends Change {
  path: string;
  /** The side that the path shows now. It is undefined while the path is empty between the two. It is not stored. */
  at: Side | undefined;
}

interface Head {
  /** The hash of the version before. It is null in an adopted journal. */
  source: string | null;
  target: string;
  /** The name of the run's folder. */
  run: string;
  /** When the probe was written. If it has another time now, the folder has been copied, and no time proves anything. */
  probed: number;
}

export interface Journal extends Head {
  /** In the order of their paths. */
  steps: Step[];
}

/** Whether a journal holds the rest of an update that fa1637f began. Its old side is then no whole version. */
export function isAdopted({ source }: Head): boolean {
  return source === null;
}

/** Where one side of a step waits, within the work folder, while it is not at its path. */
export function placeOf(journal: Journal, index: number, side: Side): string {
  const { run, steps } = journal;
  if (side === "old") return `${run}/${ASIDE}/${index}`;
  return `${isAdopted(journal) ? "" : `${run}/`}${STAGED}/${steps[index].path}`;
}

type StoredItem = null | [kind: number, content: string | Access | null, modified?: number];

function toStored(item: Item | undefined): StoredItem {
  if (!item) return null;
  const { kind, digest, access = null, modified } = item;
  if (isFile(kind)) return [kind, fromRaw(digest).toString("hex"), modified];
  return [kind, kind === LINK ? digest : access];
}

function fromStored(stored: StoredItem): Item | undefined {
  if (!stored) return undefined;
  const [kind, content, modified] = stored;
  check(Number.isInteger(kind) && kind >= FILE && kind <= FOLDER);
  if (kind === FOLDER) {
    const access = (content as Access | null) ?? undefined;
    check(!access || [access.uid, access.gid, access.mode].every(Number.isInteger));
    return { kind, location: "", size: 0, digest: "", access };
  }
  check(typeof content === "string");
  const digest =
    kind === LINK ? (content as string) : Buffer.from(content as string, "hex").toString("latin1");
  return { kind, location: "", size: 0, digest, modified };
}

/** A chain could add up to paths that contradict each other, and a journal on the disk could hold anything. */
function checkSteps(steps: readonly Step[]): void {
  check(steps.every(({ path }, index) => index === 0 || path > steps[index - 1].path));
  checkPaths(
    steps.map(({ path, old, fresh }) => ({
      path,
      before: old?.kind ?? NOTHING,
      after: fresh?.kind ?? NOTHING,
    })),
  );
}

/** Writes a journal durably, in place of any earlier one. */
export function writeJournal(work: RawPath, { steps, ...head }: Journal, access: Access | undefined): void {
  checkSteps(steps);
  const draft = inside(work, `${head.run}/${JOURNAL}`);
  const descriptor = onDisk(draft, (name) => openSync(name, "wx"));
  try {
    writeFileSync(descriptor, `${JSON.stringify({ version: VERSION, ...head, count: steps.length })}\n`);
    for (let first = 0; first < steps.length; first += STEPS_TOGETHER) {
      const lines = steps
        .slice(first, first + STEPS_TOGETHER)
        .map(({ path, old, fresh }) => `${JSON.stringify([path, toStored(old), toStored(fresh)])}\n`);
      writeFileSync(descriptor, lines.join(""), "latin1");
    }
    giveAccess(descriptor, access && { ...access, mode: access.mode & 0o666 });
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  // The folders that the journal relies on must last at least as long as it does.
  for (const folder of [inside(work, head.run), work, dirname(work)]) flushFolder(folder);
  patiently(() => move(draft, inside(work, JOURNAL)));
  flushFolder(work);
}

export function rejectJournal(location: RawPath): never {
  throw systemError(
    "EINVAL",
    "the journal of an unfinished update is damaged; delete it and install the folder anew",
    shown(location),
  );
}

function parseHead(line: string): Head & { count: number } {
  const { version, source, target, run, probed, count } = JSON.parse(line);
  check(version === VERSION && RUN.test(run));
  return { source, target, run, probed, count };
}

/** The head of the journal at `location`. It is undefined if there is none, or if it is damaged. */
export function headAt(location: RawPath): Head | undefined {
  if (!statsAt(location)?.isFile()) return undefined;
  const bytes = Buffer.alloc(HEAD_BYTES);
  const descriptor = patiently(() => onDisk(location, (name) => openSync(name, "r")));
  try {
    readSync(descriptor, bytes);
  } finally {
    closeSync(descriptor);
  }
  try {
    return parseHead(bytes.toString("latin1", 0, bytes.indexOf("\n")));
  } catch {
    return undefined;
  }
}

/** The journal of a work folder. It is undefined if there is none, or if it is damaged. */
export function readJournal(work: RawPath): Journal | undefined {
  const location = inside(work, JOURNAL);
  if (!statsAt(location)?.isFile()) return undefined;
  const text = patiently(() => onDisk(location, (name) => readFileSync(name, "latin1")));
  try {
    const [first, ...lines] = text.trimEnd().split("\n");
    const { count, ...head } = parseHead(first);
    const steps = lines.map((line): Step => {
      const [path, old, fresh] = JSON.parse(line);
      checkNameFits(path);
      return { path, old: fromStored(old), fresh: fromStored(fresh), at: "old" };
    });
    check(steps.length === count);
    checkSteps(steps);
    return { ...head, steps };
  } catch {
    return undefined;
  }
}
