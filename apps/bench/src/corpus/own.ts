import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { changedPairs, type Pair, type PairSet } from "./set";

function readFolder(folder: string): Map<string, Uint8Array> {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return new Map(paths.map((path) => [relative(folder, path), readFileSync(path)]));
}

function readPairs(before: string, after: string): Pair[] {
  const isFolder = statSync(before).isDirectory();
  if (isFolder !== statSync(after).isDirectory())
    throw new Error("OLD and NEW must be two files or two folders.");
  if (!isFolder) return [[readFileSync(before), readFileSync(after)]];
  const pairs = changedPairs(readFolder(before), readFolder(after));
  if (pairs.length === 0) throw new Error("No file is in both folders and differs.");
  return pairs;
}

/** The user's own two files, or the changed files of two folders. */
export function ownSet(before: string, after: string): PairSet {
  return { name: "yours", kind: "own", load: () => readPairs(before, after) };
}
