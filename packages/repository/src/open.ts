// The three ways to get a repository.
import { statSync } from "node:fs";
import { checkFlag, checkOptions } from "@fossildelta/runtime/arguments";
import { checkString, nameOf } from "./arguments";
import { toText } from "./artifact/cards";
import { Change } from "./change";
import { commitRoot } from "./commit/commit";
import { defaultOwner } from "./commit/user";
import { cloneRounds } from "./protocol/rounds";
import { type Repository, readingMethods } from "./repository";
import { ArtifactStore } from "./storage/artifact-store";
import { Checkout } from "./storage/checkout";
import { Database } from "./storage/database";
import { checkSchema, setSetting } from "./storage/schema";
import { StagedRepository } from "./storage/staged-file";
import {
  rememberAddress,
  resolveAddress,
  runSession,
  type SyncOptions,
  type SyncResult,
} from "./sync/session";
import { REFUSING_METHODS, type WritableRepository, writingMethods } from "./writable";

const TABLES = ["blob", "delta", "config", "event", "plink", "mlink", "filename", "tag", "tagxref"];

function open(path: string, writes: boolean, owner?: string): WritableRepository {
  const checkout = statSync(checkString(path, "path")).isDirectory() ? new Checkout(path) : undefined;
  let database: Database | undefined;
  try {
    database = new Database(checkout?.repository ?? path, TABLES, writes);
    if (writes) checkSchema(database);
  } catch (error) {
    database?.close();
    checkout?.close();
    throw error;
  }
  const storage = { database, store: new ArtifactStore(database), checkout };
  return { ...readingMethods(storage), ...(writes ? writingMethods(storage, owner) : REFUSING_METHODS) };
}

/**
 * Opens a repository's file, or the folder of a checkout, for reading and writing. Fossil may use it meanwhile.
 * @throws RepositoryError `NOT_A_REPOSITORY` or `OLD_SCHEMA`, or Node's error if the path cannot be written.
 */
export function openRepository(path: string, options: { write: true }): WritableRepository;
/**
 * Opens a repository's file, or the folder of a checkout, for reading. Fossil may go on committing to it.
 * @throws RepositoryError `NOT_A_REPOSITORY`, or Node's error if the path cannot be read.
 * @example const readme = openRepository("project.fossil").readFile("trunk", "README.md");
 */
export function openRepository(path: string, options?: { write?: boolean }): Repository;
/** Opens a repository for reading. This form keeps `paths.map(openRepository)` valid. */
export function openRepository(path: string): Repository;
export function openRepository(path: string, options?: { write?: boolean }): Repository {
  return open(path, checkFlag(options?.write ?? false, "write"));
}

/**
 * Makes the repository of a new project, with an empty first check-in on trunk, and opens it for writing.
 * @throws Node's `EEXIST` if something has that path.
 * @example const repository = createRepository("notes.fossil", { user: "ada" });
 */
export function createRepository(path: string, options: { user?: string } = {}): WritableRepository {
  checkOptions(options);
  const user = nameOf(options.user ?? defaultOwner(), "user");
  const staged = new StagedRepository(checkString(path, "path"), toText(user));
  try {
    const { database } = staged;
    database.transaction(() =>
      commitRoot(new Change(database, new ArtifactStore(database), { user: toText(user) }), user),
    );
    staged.publish();
  } finally {
    staged.discard();
  }
  return open(path, true, options.user);
}

/**
 * Copies a server's repository to a new file, and opens it for writing. A clone that fails leaves no file.
 * @throws RepositoryError for a fault of the server or the connection; Node's `EEXIST` if something has that path.
 * @example const repository = await cloneRepository("https://example.org/project", "project.fossil");
 */
export async function cloneRepository(
  url: string,
  path: string,
  options: SyncOptions = {},
): Promise<WritableRepository & SyncResult> {
  const address = resolveAddress(checkString(url, "url"), options);
  const { signal } = options;
  signal?.throwIfAborted();
  const owner = address.user ? toText(nameOf(address.user, "user")) : undefined;
  const staged = new StagedRepository(checkString(path, "path"), owner ?? defaultOwner());
  const { database } = staged;
  // A process that is being stopped may not get as far as `finally`.
  const discard = (): void => staged.discard();
  signal?.addEventListener("abort", discard);
  try {
    const result = await runSession(
      { database, store: new ArtifactStore(database) },
      address,
      options,
      undefined,
      async (exchange) => {
        await cloneRounds(exchange);
        setSetting(database, "project-code", exchange.server.projectCode as string);
      },
    );
    signal?.throwIfAborted();
    rememberAddress(database, address);
    staged.publish();
    return { ...open(path, true, owner), ...result };
  } catch (error) {
    // An abort closes the database at once, so the next query may fail before the signal is looked at.
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener("abort", discard);
    discard();
  }
}
