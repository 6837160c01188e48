// Reads the text of a listing. Whatever it returns describes two trees that lie within the folder.
import { check } from "../format/payload-reader";
import {
  CHECK_BYTES,
  CODED,
  type Entry,
  FOLDER,
  isFile,
  KEPT,
  LINK,
  MAX_ENTRIES,
  MAX_LISTING_BYTES,
  MAX_PATH_BYTES,
  NEW_COPY,
  NOTHING,
  OLD_COPY,
  parentOf,
  rejectPath,
  WORK_FOLDER,
} from "./entry";

class TextReader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get isAtEnd(): boolean {
    return this.#at === this.#bytes.length;
  }

  number(limit: number): number {
    let value = 0;
    for (let scale = 1, byte = 128; byte > 127; scale *= 128) {
      byte = this.#bytes[this.#at++];
      value += (byte & 127) * scale;
      check(byte !== undefined && value <= limit && scale < 2 ** 53);
    }
    return value;
  }

  signed(limit: number): number {
    const value = this.number(2 * limit);
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  string(length: number): string {
    check(length >= 0 && length <= MAX_PATH_BYTES && this.#at + length <= this.#bytes.length);
    this.#at += length;
    return String.fromCharCode(...this.#bytes.subarray(this.#at - length, this.#at));
  }

  /** Reads a string that ends with a zero byte. It must not be empty. */
  name(): string {
    const name = this.string(this.#bytes.indexOf(0, this.#at) - this.#at);
    this.#at++;
    check(name !== "");
    return name;
  }
}

function readEntry(text: TextReader, previous: string): Entry {
  const path = previous.slice(0, previous.length - text.number(previous.length)) + text.name();
  const [kinds, use] = [text.number(63), text.number(7)];
  const entry = {
    path,
    before: kinds & 7,
    after: kinds >> 3,
    check: "",
    link: "",
    isRead: use > 3,
    origin: use & 3,
    value: 0,
  };
  check(
    path > previous &&
      path.length <= MAX_PATH_BYTES &&
      kinds > 0 &&
      entry.before <= FOLDER &&
      entry.after <= FOLDER,
  );
  check(
    (isFile(entry.before) || (!entry.isRead && entry.origin !== KEPT)) &&
      (isFile(entry.after) || entry.origin === CODED),
  );
  if (entry.before === LINK) entry.check = text.name();
  if (entry.after === LINK) entry.link = text.name();
  return entry;
}

function readValues(text: TextReader, entries: Entry[]): void {
  let step = 0;
  for (const [index, entry] of entries.entries()) {
    if (!isFile(entry.after) || entry.origin === KEPT) continue;
    entry.value = text.signed(2 ** 32);
    if (entry.origin === CODED) continue;
    step += entry.value;
    entry.value = index + step;
    const other: Entry | undefined = entries[entry.value];
    if (entry.origin === OLD_COPY) check(other !== undefined && isFile(other.before));
    if (entry.origin === NEW_COPY)
      check(step < 0 && other !== undefined && isFile(other.after) && other.origin === CODED);
  }
}

/** Each path must be plain, and lie in a folder on both sides. A parent that is not listed is a folder that stays. */
export function checkPaths(entries: readonly Pick<Entry, "path" | "before" | "after">[]): void {
  const staying = { before: FOLDER, after: FOLDER };
  const known = new Map<string, typeof staying>([["", staying]]);
  let pathBytes = 0;
  for (const entry of entries) {
    if (/(^|\/)\.{0,2}(\/|$)/.test(entry.path)) rejectPath(entry.path, "could lead out of the folder");
    if (entry.path.split("/", 1)[0].toLowerCase() === WORK_FOLDER) rejectPath(entry.path, "is reserved");
    let child: typeof staying = entry;
    for (
      let path = entry.path, parent: typeof staying | undefined;
      !parent;
      path = parentOf(path), child = staying
    ) {
      pathBytes += path.length;
      check(known.set(path, child).size <= 2 * MAX_ENTRIES + 1 && pathBytes <= MAX_LISTING_BYTES);
      parent = known.get(parentOf(path));
      const { before, after } = parent ?? staying;
      if ((child.before !== NOTHING && before !== FOLDER) || (child.after !== NOTHING && after !== FOLDER))
        rejectPath(entry.path, "lies under something that is not a folder");
    }
  }
}

/**
 * The entries come without the checks of their old files. Those do not compress, so they are stored apart, and
 * `addChecks` adds them.
 */
export function parseEntries(bytes: Uint8Array): Entry[] {
  const text = new TextReader(bytes);
  const entries: Entry[] = [];
  for (let left = text.number(2 * MAX_ENTRIES), pathBytes = 0; left > 0; left--) {
    entries.push(readEntry(text, entries[entries.length - 1]?.path ?? ""));
    pathBytes += entries[entries.length - 1].path.length;
    check(pathBytes <= MAX_LISTING_BYTES);
  }
  readValues(text, entries);
  check(text.isAtEnd);
  checkPaths(entries);
  return entries;
}

/** Gives each old file its check. */
export function addChecks(entries: Entry[], checks: Uint8Array): void {
  const text = new TextReader(checks);
  for (const entry of entries) if (isFile(entry.before)) entry.check = text.string(CHECK_BYTES);
}
