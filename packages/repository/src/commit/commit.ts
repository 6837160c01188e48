import { rejectType } from "@fossildelta/runtime/arguments";
import { checkString, commentOf, nameOf, timeOf } from "../arguments";
import { toText } from "../artifact/cards";
import { hashOf } from "../artifact/hash";
import { type FileCard, treeOf } from "../artifact/manifest";
import { SYMBOL, type TagCard, writeDate } from "../artifact/tags";
import { TreeSum } from "../artifact/tree-sum";
import { writeManifest } from "../artifact/write";
import type { Change } from "../change";
import { RepositoryError } from "../error";
import type { Id } from "../names/history";
import { modeOf } from "../tree";
import { changedTree, type FileContent, folderTree, type NewFile } from "./new-tree";
import { describeParent, headOf, type Parent } from "./parent";

/** What `commit` records. Give either `files` or `folder`. */
export interface CommitOptions {
  /** The new content of each path that changes, or `null` to delete it. Other files stay as in the parent. */
  files?: Record<string, FileContent | null> | Map<string, FileContent | null>;
  /** A folder that is the whole new tree. */
  folder?: string;
  comment: string;
  /** Default: the user that the repository was created with, or the one that Fossil would choose. */
  user?: string;
  /** Text without a zone is in UTC. Default: now, or just after the parent if that is later. */
  date?: Date | string;
  /** Any name of a check-in. Default: the newest leaf of `branch` if that exists, and else of trunk. */
  parent?: string;
  /** Default: the parent's. */
  branch?: string;
  /** Names for this check-in alone. */
  tags?: readonly string[];
}

const TRUNK = "trunk";
const PERMISSIONS = { file: "", executable: "x", symlink: "l" };

function branchTags(branch: string, parent: Parent | undefined): TagCard[] {
  if (branch === parent?.branch) return [];
  const cancelled = parent?.symbols.filter((name) => name !== SYMBOL + branch) ?? [];
  return [
    { sign: "*", name: "branch", target: "*", value: branch },
    { sign: "*", name: SYMBOL + branch, target: "*" },
    ...cancelled.map((name): TagCard => ({ sign: "-", name, target: "*" })),
  ];
}

/** Stores the files that are new. Returns the F cards of the whole tree, and the sum for its R card. */
function storeFiles(
  change: Change,
  tree: NewFile[],
  before: FileCard[],
  isPrivate: boolean,
): { files: FileCard[]; treeSum: string } {
  const hashes = new Map(before.map(({ path, hash }) => [path, hash]));
  const sum = new TreeSum();
  const files = tree.map(({ path, mode, read }) => {
    const old = hashes.get(path);
    const content = read?.() ?? change.writer.store.readFile(old as string, toText(path));
    // A file that has a SHA1 name keeps it for as long as it does not change.
    const stays =
      old !== undefined &&
      (!read || (hashOf(content, old) === old && change.writer.findPresent(old) !== undefined));
    sum.add(path, content);
    return {
      path,
      hash: stays ? old : change.addOwn(content, isPrivate).hash,
      permissions: PERMISSIONS[mode],
    };
  });
  return { files, treeSum: sum.finish() };
}

function areEqual(left: FileCard[], right: FileCard[]): boolean {
  const keyOf = (file: FileCard): string => `${file.hash} ${modeOf(file)} ${file.path}`;
  return left.length === right.length && left.every((file, index) => keyOf(file) === keyOf(right[index]));
}

function checkOptions({ files, folder, tags = [] }: CommitOptions): void {
  if ((files === undefined) === (folder === undefined)) throw new TypeError("Give either files or folder.");
  if (folder !== undefined) checkString(folder, "folder");
  if (!Array.isArray(tags)) rejectType("tags", "an array", tags);
}

/** The first check-in of a new repository, which has no files. `user` has one character for each byte. */
export function commitRoot(change: Change, user: string): void {
  const [treeSum, tags] = [new TreeSum().finish(), branchTags(TRUNK, undefined)];
  const comment = "initial empty check-in";
  change.addOwn(
    writeManifest({ comment, time: Date.now(), files: [], parents: [], treeSum, tags, user }),
    false,
  );
}

/** Makes a check-in and returns its hash. `named` is the parent that the caller has named. */
export function commit(change: Change, options: CommitOptions, user: string, named: Id | undefined): string {
  checkOptions(options);
  const { writer } = change;
  const { database, store } = writer;
  const comment = commentOf(options.comment);
  const wanted = options.branch === undefined ? undefined : nameOf(options.branch, "branch");
  const names = new Set(options.tags?.map((tag) => SYMBOL + nameOf(tag, "tag")));
  const id = named ?? headOf(database, wanted ?? TRUNK) ?? headOf(database, TRUNK);
  if (id === undefined && database.number("SELECT 1 FROM leaf"))
    throw new RepositoryError(
      "UNKNOWN_NAME",
      "The repository has no branch trunk. Name a branch or a parent.",
    );

  const parent = id === undefined ? undefined : describeParent(database, id);
  const parents = id === undefined ? [] : [writer.hashOf(id)];
  const branch = wanted ?? parent?.branch ?? TRUNK;
  if (parent?.isClosed && branch === parent.branch)
    throw new RepositoryError("CLOSED_LEAF", `Check-in ${parents[0]} is closed. Commit to a new branch.`);
  const time = timeOf(options.date ?? new Date(Math.max(Date.now(), (parent?.time ?? 0) + 1)));
  const manifest = parent && store.readManifest(parents[0]);
  const before = manifest ? treeOf(parents[0], manifest, (baseline) => store.readManifest(baseline)) : [];
  const tree =
    options.files === undefined
      ? folderTree(options.folder as string, database.path)
      : changedTree(before, options.files);

  const isPrivate = id !== undefined && writer.isPrivate(id);
  const { files, treeSum } = storeFiles(change, tree, before, isPrivate);
  const tags = branchTags(branch, parent);
  if (tags.length === 0 && areEqual(files, before))
    throw new RepositoryError("NO_CHANGES", "Nothing has changed since the parent, so no check-in was made.");
  // A plain tag with the branch's name would stop the branch's own tag from passing on to later check-ins.
  names.delete(SYMBOL + branch);
  for (const name of names) {
    const cancel = tags.find((tag) => tag.name === name);
    if (cancel) cancel.sign = "+";
    else tags.push({ sign: "+", name, target: "*" });
  }
  // Names such as `trunk` find the newest check-in. An empty root that is newer than an imported history would hide
  // that history, so the root is dated back.
  if (parent && time <= parent.time && before.length === 0 && manifest?.parents.length === 0)
    tags.push({ sign: "+", name: "date", target: parents[0], value: writeDate(time - 1000) });

  const checkin = change.addOwn(
    writeManifest({ comment, time, files, parents, treeSum, tags, user }),
    isPrivate,
  );
  change.packAround(checkin.id);
  return checkin.hash;
}
