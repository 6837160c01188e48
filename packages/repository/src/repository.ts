import { checkString } from "./arguments";
import { toText } from "./artifact/cards";
import { type FileCard, treeOf } from "./artifact/manifest";
import { RepositoryError } from "./error";
import { exportTree } from "./export-tree";
import { ancestry, type Id } from "./names/history";
import { hashPrefix, rejectAmbiguous, resolveName } from "./names/resolve";
import type { ArtifactStore } from "./storage/artifact-store";
import type { Checkout } from "./storage/checkout";
import type { Database } from "./storage/database";
import { type CheckinSummary, StoredHistory } from "./storage/stored-history";
import { type CheckinFile, fileOf, findFile } from "./tree";
import { type Verification, type VerifyOptions, verify } from "./verify";

/** A check-in with all its files, in order of their paths. */
export interface Checkin extends CheckinSummary {
  files: CheckinFile[];
}

/** An open repository. Its methods throw `RepositoryError`, and none of those here changes it. */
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

/** A repository's open files. */
export interface Storage {
  database: Database;
  store: ArtifactStore;
  checkout?: Checkout;
}

export function findCheckin({ database, checkout }: Storage, name: string): Id {
  return resolveName(
    new StoredHistory(database),
    checkString(name, "name"),
    checkout && (() => checkout.current(database)),
  );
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

export function readingMethods(storage: Storage): Repository {
  const { database, store, checkout } = storage;
  const history = (): StoredHistory => new StoredHistory(database);
  const find = (name: string): Id => findCheckin(storage, name);
  const resolve = (name: string): string => history().hashOf(find(name));
  const filesOf = (hash: string): FileCard[] =>
    treeOf(hash, store.readManifest(hash), (baseline) => store.readManifest(baseline));
  const contentOf = ({ hash, path }: FileCard): Uint8Array => store.readFile(hash, toText(path));

  return {
    resolve,
    readArtifact: (name) =>
      new Uint8Array(store.read(findArtifact(store, checkString(name, "hashOrPrefix")))),
    readCheckin(name) {
      const summary = history().summaryOf(find(name));
      return { ...summary, files: filesOf(summary.hash).map(fileOf) };
    },
    readFile(name, wanted) {
      checkString(wanted, "path");
      const hash = resolve(name);
      return new Uint8Array(contentOf(findFile(hash, filesOf(hash), wanted)));
    },
    timeline({ from, limit = Infinity } = {}) {
      if (!(limit >= 0)) throw new RangeError(`limit must be 0 or more, got ${limit}`);
      const ids = [];
      for (const id of from === undefined ? history().all() : ancestry(history(), find(from))) {
        if (ids.length >= limit) break;
        ids.push(id);
      }
      return history().summariesOf(ids);
    },
    async exportCheckin(name, folder, { signal } = {}) {
      const hash = resolve(name);
      await exportTree(
        { hash, files: filesOf(hash), read: contentOf },
        checkString(folder, "folder"),
        signal,
      );
    },
    verify: (options = {}) => verify(database, options),
    close() {
      database.close();
      checkout?.close();
    },
  };
}
