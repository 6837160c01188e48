// Finds the paths in a folder that are no part of the release.
import type { Job } from "@fossildelta/runtime/jobs/job";
import { namesIn, statsAt } from "@fossildelta/runtime/node/system-calls";
import type { Fingerprint } from "../../format/header";
import { childOf, FOLDER, parentOf, quoted, WORK_FOLDER } from "../../listing/entry";
import type { Rehearsal } from "./rehearsal";
import { fingerprintOf, type Item, inside, readItems, sizeOf, type Tree } from "./tree";

/** A message names at most this many paths. */
const NAMED_PATHS = 10;
/** Each guess costs a hash of all the names in the tree. */
const SINGLE_GUESSES = 16;
/** What desktops, interpreters and programs commonly leave in a folder. */
const LITTER =
  /(^|\/)(\.DS_Store|Thumbs\.db|desktop\.ini|\._[^/]*|__pycache__|lost\+found|[^/]*\.(log|tmp|pid))(\/|$)/i;

export function inWords(paths: readonly string[]): string {
  const named = paths.slice(0, NAMED_PATHS).map(quoted).join(", ");
  return paths.length > NAMED_PATHS ? `${named} and ${paths.length - NAMED_PATHS} more` : named;
}

/** The extra paths after a complete patch. They are not opened, and an extra folder is not looked into. */
export function* extraPaths({ disk, changes }: Rehearsal): Job<string[]> {
  const folders = [""];
  for (const [path, { old }] of changes) if (old?.kind === FOLDER) folders.push(path);
  const extras = [];
  for (const folder of folders) {
    for (const name of namesIn(inside(disk.root, folder))) {
      const path = childOf(folder, name);
      if (path !== WORK_FOLDER && !changes.get(path)?.old) extras.push(path);
    }
    yield;
  }
  return extras.sort();
}

/**
 * The extra paths after a patch that is not complete. It says only how many there are, so the likely ones are tried,
 * and the target's hash shows whether a guess is right.
 */
export function* guessExtraPaths(
  tree: Tree,
  rehearsal: Rehearsal,
  target: Fingerprint,
): Job<string[] | undefined> {
  const surplus = tree.size - rehearsal.targetCount;
  const surplusSize = sizeOf(tree.values()) - target.size;
  const suspects = [];
  for (const [path, item] of tree) {
    if (rehearsal.changes.get(path)?.fresh) continue;
    const stats = statsAt(item.location);
    // A folder's other times move whenever something is put into it.
    const time = (item.kind === FOLDER ? stats?.birthtimeMs : stats?.ctimeMs) ?? 0;
    // A removed folder is still there only because of extra paths in it.
    const isSure = [path, parentOf(path)].some((each) => rehearsal.changes.has(each) && !rehearsal.at(each));
    suspects.push({ path, item, time, rank: isSure ? 2 : Number(LITTER.test(path)) });
    yield;
  }
  const newestFirst = suspects.sort((left, right) => right.time - left.time);
  const likeliestFirst = newestFirst.toSorted((left, right) => right.rank - left.rank);
  const singles = likeliestFirst.filter(({ item }) => surplus === 1 && item.size === surplusSize);
  const guesses = [likeliestFirst, newestFirst, ...singles.slice(0, SINGLE_GUESSES).map((one) => [one])];
  for (const guess of guesses.map((ranked) => ranked.slice(0, surplus).map(({ path }) => path))) {
    if (sizeOf(guess.map((path) => tree.get(path) as Item)) !== surplusSize) continue;
    const rest = new Map(tree);
    for (const path of guess) rest.delete(path);
    yield* readItems(rest.values());
    if (fingerprintOf(rest).sha256 === target.sha256)
      return guess.filter((path) => rest.has(parentOf(path)) || !path.includes("/")).sort();
  }
  return undefined;
}
