// A clone or a sync from start to end: its options, its progress and its result.
import { checkOptions, rejectType } from "@fossildelta/runtime/arguments";
import { checkString, checkUnicode } from "../arguments";
import { RepositoryError } from "../error";
import { type Address, addressOf } from "../protocol/address";
import type { Exchange } from "../protocol/rounds";
import { Server } from "../protocol/server";
import type { ArtifactStore } from "../storage/artifact-store";
import type { Database } from "../storage/database";
import { setSetting, setting } from "../storage/schema";
import { StoredLocal } from "./stored-local";

/** Options of a clone, pull, push or sync. */
export interface SyncOptions {
  /** The login on the server. Default: the one in the address. */
  user?: string;
  /** Default: the one in the address. It is never stored. Without one, the request is anonymous. */
  password?: string;
  /** Stops the work, which fails with the signal's reason. */
  signal?: AbortSignal;
  /** Counts artifacts. The total grows as more become known. */
  onProgress?: (progress: { done: number; total: number }) => void;
  /** Default: the platform's. */
  fetch?: typeof fetch;
}

/** What a clone, pull, push or sync has done. */
export interface SyncResult {
  /** The number of new artifacts that were stored. */
  received: number;
  /** The number of artifacts that were sent. */
  sent: number;
  /** Whether wiki pages, tickets or forum posts came. Fossil shows them only after `fossil rebuild`. */
  needsRebuild: boolean;
}

const URL_SETTING = "last-sync-url";

/** The address that was given, or else the one that the repository remembers. */
export function resolveAddress(url: string | undefined, options: SyncOptions, database?: Database): Address {
  checkOptions(options);
  const { user, password } = options;
  if (user !== undefined) checkUnicode(checkString(user, "user"), "user");
  if (password !== undefined) checkUnicode(checkString(password, "password"), "password");
  for (const name of ["fetch", "onProgress"] as const)
    if (options[name] !== undefined && typeof options[name] !== "function")
      rejectType(name, "a function", options[name]);
  const text = url === undefined ? database && setting(database, URL_SETTING) : checkString(url, "url");
  if (text === undefined)
    throw new RepositoryError("BAD_URL", "The repository remembers no address yet. Give one.");
  return addressOf(text, { user, password });
}

export function rememberAddress(database: Database, { remembered }: Address): void {
  if (setting(database, URL_SETTING) === remembered) return;
  database.transaction(() => {
    setSetting(database, URL_SETTING, remembered);
    // A password that Fossil has saved is for the former address, and Fossil would use it for this one.
    database.run("DELETE FROM config WHERE name = 'last-sync-pw'");
  });
}

/** Runs `rounds` between a repository and a server. `projectCode` is missing for a clone. */
export async function runSession(
  { database, store }: { database: Database; store: ArtifactStore },
  address: Address,
  { signal, onProgress, fetch = globalThis.fetch }: SyncOptions,
  projectCode: string | undefined,
  rounds: (exchange: Exchange) => Promise<void>,
): Promise<SyncResult> {
  const local = new StoredLocal(database, store, { host: address.url.hostname }, projectCode === undefined);
  let sent = 0;
  const report = (sentSoFar: number, left: number): void => {
    sent = sentSoFar;
    onProgress?.({ done: local.received + sent, total: local.received + sent + left });
  };
  await rounds({ server: new Server(address, { fetch, signal }, projectCode), local, signal, report });
  report(sent, 0);
  return { received: local.received, sent, needsRebuild: local.takeRebuildNotice() };
}
