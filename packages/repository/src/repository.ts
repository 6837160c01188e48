import { statSync } from "node:fs";
import { toText } from "./artifact/cards";
import { type FileCard, treeOf } from "./artifact/manifest";
import { RepositoryError } from "./error";
import { exportTree } from "./export-tree";
import { ancestry, type Id } from "./names/history";
import { hashPrefix, rejectAmbiguous, resolveName } from "./names/resolve";
import { ArtifactStore } from "./storage/artifact-store";
import { findCheckout } from "./storage/checkout";
import { Database } from "./storage/database";
import { fileByChanges } from "./storage/file-changes";
import { type CheckinSummary, StoredHistory } from "./storage/stored-history";
import { type Verification, type VerifyOptions, verify } from "./verify";

/** One file of a check-in. */
export interface CheckinFile {
  path: string;
  hash: string;
  /** A link's content is where it leads. */
  mode: "file" | "executable" | "symlink";
  /** Its path before this check-in renamed it. */
  oldPath?: string;
}

/** A check-in with all its files, in order of their paths. */
export interface Checkin extends CheckinSummary {
  files: CheckinFile[];
}

/** An open repository. Its methods throw `RepositoryError`, and never change it. */
export interface Repository {
  /** The full hash of the check-in with any name that Fossil knows. */
  resolve(name: string): string;
  /** Any artifact, by its hash or a unique prefix of at least four digits. It is checked against its hash. */
  readArtifact(hashOrPrefix: string): Uint8Array;
  readCheckin(name: string): Checkin;
  readFile(name: string, path: string): Uint8Array;
  /** All check-ins, or one and its ancestors, newest first. */
  timeline(options?: { from?: string; limit?: number }): CheckinSummary[];
  /** Writes a check-in's files into a folder, all or none. It replaces nothing, and writes nowhere else. */
  exportCheckin(name: string, folder: string, options?: { signal?: AbortSignal }): Promise<void>;
  /** Expands and checks every artifact. A fault is reported in the result, and the check goes on. */
  verify(options?: VerifyOptions): Verification;
  close(): void;
}

const LONG_CHAIN = 128;
const TABLES = ["blob", "delta", "config", "event", "plink", "mlink", "filename", "tag", "tagxref"];

function checkString(value: string, name: string): string {
  if (typeof value !== "string") throw new TypeError(`${name} must be a string, got ${typeof value}`);
  return value;
}

function fileOf({ path, hash, permissions, oldPath }: FileCard): CheckinFile {
  const mode = permissions.includes("x") ? "executable" : permissions.includes("l") ? "symlink" : "file";
  return { path: toText(path), hash, mode, ...(oldPath === undefined ? {} : { oldPath: toText(oldPath) }) };
}

function findArtifact(store: ArtifactStore, name: string): string {
  const prefix = hashPrefix(name);
  const matches = prefix === undefined ? [] : store.withPrefix(prefix);
  if (matches.length > 1) rejectAmbiguous(name, matches);
  if (matches.length === 1) return matches[0];
  throw new RepositoryError(
    "UNKNOWN_NAME",
    `No artifact's hash starts with ${JSON.stringify(name)}.${prefix ? "" : " Give 4 to 64 hex digits."}`,
  );
}

/**
 * Opens a repository's file, or the folder of a checkout, for reading. Fossil may go on committing to it.
 * @throws RepositoryError `NOT_A_REPOSITORY`, or Node's error if the path cannot be read.
 * @example const readme = openRepository("project.fossil").readFile("trunk", "README.md");
 */
export function openRepository(path: string): Repository {
  const checkout = statSync(checkString(path, "path")).isDirectory() ? findCheckout(path) : undefined;
  const database = new Database(checkout?.repository ?? path, TABLES);
  const history = new StoredHistory(database);
  const store = new ArtifactStore(database);

  let isFirstRead = true;

  const find = (name: string): Id => resolveName(history, checkString(name, "name"), checkout?.current());
  const filesOf = (hash: string): CheckinFile[] =>
    treeOf(hash, store.readManifest(hash), (baseline) => store.readManifest(baseline)).map(fileOf);
  const readCheckin = (name: string): Checkin => {
    const summary = history.summaryOf(find(name));
    return { ...summary, files: filesOf(summary.hash) };
  };

  return {
    resolve: (name) => history.hashOf(find(name)),
    readArtifact: (name) =>
      new Uint8Array(store.read(findArtifact(store, checkString(name, "hashOrPrefix")))),
    readCheckin,
    readFile(name, wanted) {
      checkString(wanted, "path");
      const id = find(name);
      // A long chain of manifests pays only if more is read, so the first read may go round it.
      const known = isFirstRead && store.isDeeperThan(id, LONG_CHAIN) && fileByChanges(database, id, wanted);
      isFirstRead = false;
      if (known) return new Uint8Array(store.read(known));
      const hash = history.hashOf(id);
      const file = filesOf(hash).find((candidate) => candidate.path === wanted);
      if (!file)
        throw new RepositoryError("NO_SUCH_FILE", `Check-in ${hash} has no file ${JSON.stringify(wanted)}.`, {
          artifact: hash,
        });
      return new Uint8Array(store.read(file.hash));
    },
    timeline({ from, limit = Infinity } = {}) {
      if (!(limit >= 0)) throw new RangeError(`limit must be 0 or more, got ${limit}`);
      const summaries = [];
      for (const id of from === undefined ? history.all() : ancestry(history, find(from))) {
        if (summaries.length >= limit) break;
        summaries.push(history.summaryOf(id));
      }
      return summaries;
    },
    exportCheckin: async (name, folder, { signal } = {}) =>
      exportTree(readCheckin(name), (hash) => store.read(hash), checkString(folder, "folder"), signal),
    verify: (options = {}) => verify(database, options),
    close() {
      database.close();
      checkout?.close();
    },
  };
}
