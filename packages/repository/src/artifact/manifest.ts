import { artifactError } from "../error";
import { readCards, unescapeArgument } from "./cards";
import { HASH } from "./hash";
import { DATE_SHAPE, readDate, readTag, TAG_SHAPE, type TagCard } from "./tags";

/** An F card. Its paths hold one character for each byte. */
export interface FileCard {
  path: string;
  /** Empty where a delta manifest deletes the file. */
  hash: string;
  permissions: string;
  oldPath?: string;
}

/** A check-in as it was made, before any amendment. Its texts hold one character for each byte. */
export interface Manifest {
  baseline?: string;
  comment?: string;
  /** In Unix milliseconds. */
  time: number;
  files: FileCard[];
  parents: string[];
  /** The Q cards: `+` and the hash of a check-in that was cherry-picked, or `-` and one that was backed out. */
  picks: string[];
  /** The R card. */
  treeSum?: string;
  tags: TagCard[];
  user?: string;
}

/** The form of the arguments of each card that a manifest may have. F cards are checked separately. */
const SHAPES: Record<string, RegExp> = {
  B: HASH,
  C: /^[^ ]+$/,
  D: DATE_SHAPE,
  N: /^[^ ]+$/,
  P: /^(?:[0-9a-f]{40}(?:[0-9a-f]{24})?(?: |$))*$/,
  Q: /^[+-][0-9a-f]{40}(?:[0-9a-f]{24})?( [0-9a-f]{40}(?:[0-9a-f]{24})?)?$/,
  R: /^[0-9a-f]{32}$/,
  T: TAG_SHAPE,
  U: /^[^ ]*$/,
};
const REPEATABLE = "FQT";
/** An empty, `.` or `..` component, or a NUL. */
export const NOT_SIMPLE = /(^|\/)\.{0,2}(\/|$)|\0/;
/** A checkout's own database, which Fossil drops from any manifest. */
export const RESERVED = /(^|\/)(_FOSSIL_|\.fslckout)(-wal|-shm|-journal)?$/i;

/** What is wrong with an F card, if anything. */
function faultOf(
  { path, hash, oldPath }: FileCard,
  before: FileCard | undefined,
  isDelta: boolean,
): string | undefined {
  if (NOT_SIMPLE.test(path) || (oldPath !== undefined && NOT_SIMPLE.test(oldPath)))
    return "is not a simple relative path";
  if (!HASH.test(hash) && !(isDelta && hash === "")) return "has no valid hash";
  return before && before.path >= path ? "is out of order" : undefined;
}

export function parseManifest(hash: string, bytes: Uint8Array): Manifest {
  const reject = (reason: string): never => {
    throw artifactError("BAD_MANIFEST", hash, `is not a manifest: ${reason}.`);
  };
  const seen = new Map<string, string>();
  const files: FileCard[] = [];
  const picks: string[] = [];
  const tags: TagCard[] = [];
  for (const [letter, ...values] of readCards(hash, bytes)) {
    if (seen.has(letter) && !REPEATABLE.includes(letter)) reject(`it has two ${letter} cards`);
    if (letter === "F") {
      const [path = "", fileHash = "", permissions = "", oldPath] = values;
      const file = {
        path: unescapeArgument(path),
        hash: fileHash,
        permissions,
        oldPath: oldPath ? unescapeArgument(oldPath) : undefined,
      };
      const fault = values.length > 4 ? "has too many arguments" : faultOf(file, files.at(-1), seen.has("B"));
      if (fault) reject(`the file ${JSON.stringify(file.path.slice(0, 200))} ${fault}`);
      files.push(file);
    } else {
      if (!SHAPES[letter]?.test(values.join(" "))) reject(`its ${letter} card is not valid here`);
      seen.set(letter, values.join(" "));
      if (letter === "Q") picks.push(values[0]);
      if (letter === "T") tags.push(readTag(values));
    }
  }
  const [comment, user] = [seen.get("C"), seen.get("U")].map((text) => text && unescapeArgument(text));
  return {
    baseline: seen.get("B"),
    comment,
    time: readDate(seen.get("D") ?? reject("it has no D card")),
    files: files.filter(({ path }) => !RESERVED.test(path)),
    parents: seen.get("P")?.match(/\w+/g) ?? [],
    picks,
    treeSum: seen.get("R"),
    tags,
    user,
  };
}

/** All files of a check-in in order, those of a delta manifest's baseline included. */
export function treeOf(
  hash: string,
  { baseline, files }: Manifest,
  read: (hash: string) => Manifest,
): FileCard[] {
  if (baseline === undefined) return files;
  const base = read(baseline);
  if (base.baseline !== undefined)
    throw artifactError(
      "BAD_MANIFEST",
      hash,
      `has a baseline, ${baseline}, that is itself a delta manifest.`,
    );
  // A rename that the baseline records did not happen in this check-in, so the old path is dropped.
  const tree = new Map<string, FileCard>(
    base.files.map((file) => [file.path, { ...file, oldPath: undefined }]),
  );
  for (const file of files) tree.set(file.path, file);
  return [...tree.values()]
    .filter((file) => file.hash !== "")
    .sort((left, right) => (left.path < right.path ? -1 : 1));
}
