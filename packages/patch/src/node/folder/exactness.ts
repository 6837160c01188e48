// Whether the result of a rehearsal is exactly the target, and if not, what to tell the user.
import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { codeOf } from "@fossildelta/runtime/node/paths";
import { IS_WINDOWS, type RawPath } from "@fossildelta/runtime/node/system-calls";
import { isSame } from "../../apply/checks";
import type { Fingerprint } from "../../format/header";
import { parentOf } from "../../listing/entry";
import { extraPaths, guessExtraPaths, inWords } from "./extra-paths";
import type { Rehearsal } from "./rehearsal";
import { fingerprintOf, type Item, listTree, readItems, sizeOf, type Tree } from "./tree";

export interface Demands {
  /** The caller's hash has been found equal to the one in the last header, and the result must have it too. */
  mustBeExact: boolean;
  allowExtraFiles: boolean;
  /** The folder is only being checked. The paths that no patch changes are then judged as part of the source. */
  isCheck?: boolean;
}

interface Verdict {
  isExact: boolean;
  /** Why the paths of the release may not be right. Extra files alone are no such reason, if they are known as such. */
  doubt?: string;
}

const HOW_TO_COMPLETE = "Create the patch with the option complete, or with --complete.";

/** The paths that the patches list, as they leave them. After a complete patch, that is the whole release. */
export function listedTree({ changes }: Rehearsal): Tree {
  const tree: Tree = new Map();
  for (const [path, { fresh }] of changes) if (fresh) tree.set(path, fresh);
  return tree;
}

/** All that the folder holds after the rehearsed changes. Files that no patch has read lack their digests. */
export function* resultingTree({ disk, changes }: Rehearsal): Job<Tree> {
  const tree = yield* listTree(disk.root, (path) => disk.glance(path));
  const removed = new Map<string, Item>();
  for (const [path, { old, fresh }] of changes) {
    if (fresh) tree.set(path, fresh);
    else if (old && tree.delete(path)) removed.set(path, old);
  }
  // A removed folder stays for the sake of the files in it that no patch knows.
  for (const path of tree.keys())
    if (removed.has(parentOf(path))) tree.set(parentOf(path), removed.get(parentOf(path)) as Item);
  return tree;
}

/**
 * Whether an error says that a folder holds something that cannot be hashed, such as a socket or a broken mount. An error
 * without a code is a bug, and is passed on.
 */
function isUnhashable(error: unknown): boolean {
  return codeOf(error) !== undefined;
}

/** The first of these versions that the folder on the disk is known to be exactly. */
export function* exactVersion(root: RawPath, ...versions: Fingerprint[]): Job<Fingerprint | undefined> {
  try {
    const tree = yield* listTree(root);
    if (!versions.some(({ size }) => size === sizeOf(tree.values()))) return undefined;
    yield* readItems(tree.values());
    const found = fingerprintOf(tree);
    return versions.find((version) => isSame(found, version));
  } catch (error) {
    if (!isUnhashable(error)) throw error;
    return undefined;
  }
}

export function* isVersion(root: RawPath, version: Fingerprint): Job<boolean> {
  return (yield* exactVersion(root, version)) !== undefined;
}

/** Compares a whole tree with the target, and reads its files only if that can tell anything. */
function* doubtAbout(
  tree: Tree,
  rehearsal: Rehearsal,
  target: Fingerprint,
  namesPaths: boolean,
): Job<string | undefined> {
  const surplus = tree.size - rehearsal.targetCount;
  if (surplus < 0) return "A path that the patch does not change is missing.";
  if (surplus > 0) {
    const extras = namesPaths ? yield* guessExtraPaths(tree, rehearsal, target) : undefined;
    if (extras) return `It also holds ${inWords(extras)}.`;
    return `It has ${surplus} ${surplus === 1 ? "path" : "paths"} more than the target, so the files that the patch does not list cannot be checked.`;
  }
  const edited = "A file that the patch does not list has been edited, or belongs to another release";
  if (sizeOf(tree.values()) !== target.size) return `${edited}.`;
  yield* readItems(tree.values());
  if (fingerprintOf(tree).sha256 === target.sha256) return undefined;
  return IS_WINDOWS
    ? `${edited}, or is executable in the release. Windows has no executable bit, so only a complete patch can tell.`
    : `${edited}, or has lost or gained its executable bit.`;
}

function* doubtAboutResult(
  rehearsal: Rehearsal,
  target: Fingerprint,
  namesPaths: boolean,
  tree?: Tree,
): Job<string | undefined> {
  try {
    return yield* doubtAbout(tree ?? (yield* resultingTree(rehearsal)), rehearsal, target, namesPaths);
  } catch (error) {
    if (!isUnhashable(error)) throw error;
    return `It holds something that cannot be hashed (${(error as Error).message}).`;
  }
}

function rejectResult(target: Fingerprint, { isCheck }: Demands, reason: string): never {
  if (isCheck)
    throw new DeltaError("WRONG_SOURCE", `The folder is not exactly the patch's source. ${reason}`);
  throw new DeltaError("CHECKSUM_MISMATCH", `Expected a folder with sha256:${target.sha256}. ${reason}`);
}

/**
 * `tree` is the result, if the caller has listed it already.
 * @throws DeltaError `CHECKSUM_MISMATCH`, or in a check `WRONG_SOURCE`, if the result must be exact, and is not.
 */
export function* judge(
  rehearsal: Rehearsal,
  target: Fingerprint,
  demands: Demands,
  tree?: Tree,
): Job<Verdict> {
  const { mustBeExact, allowExtraFiles } = demands;
  if (!rehearsal.isComplete) {
    const doubt = yield* doubtAboutResult(rehearsal, target, mustBeExact, tree);
    const advice = allowExtraFiles
      ? "Extra files are allowed only with a complete patch."
      : "A complete patch can name each path at fault, and allow extra files.";
    if (doubt && mustBeExact) rejectResult(target, demands, `${doubt} ${advice} ${HOW_TO_COMPLETE}`);
    return { isExact: !doubt, doubt };
  }
  if (fingerprintOf(listedTree(rehearsal)).sha256 !== target.sha256) {
    const doubt = "The patches do not add up to the target that the last one states.";
    if (mustBeExact) rejectResult(target, demands, doubt);
    return { isExact: false, doubt };
  }
  const extras = yield* extraPaths(rehearsal);
  if (extras.length > 0 && mustBeExact && !allowExtraFiles)
    rejectResult(
      target,
      demands,
      `It also holds ${inWords(extras)}. To allow extra files, use the option allowExtraFiles, or --allow-extra-files.`,
    );
  return { isExact: extras.length === 0 };
}
