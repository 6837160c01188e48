import { randomBytes } from "node:crypto";
import { closeSync, linkSync, lstatSync, openSync, renameSync, rmSync } from "node:fs";
import { dirname, sep } from "node:path";
import { Database } from "./database";
import { createSchema } from "./schema";

function checkFree(path: string): void {
  if (lstatSync(path, { throwIfNoEntry: false })) {
    const message = `EEXIST: already exists; choose another name, '${path}'`;
    throw Object.assign(new Error(message), { code: "EEXIST", path });
  }
}

/** A new repository, which is built beside its place and gets its name only when it is complete. */
export class StagedRepository {
  readonly database: Database;
  readonly #path: string;
  readonly #staged: string;

  constructor(path: string, owner: string) {
    checkFree(path);
    this.#path = path;
    this.#staged = `${dirname(path)}${sep}.fossildelta-${randomBytes(6).toString("hex")}`;
    try {
      closeSync(openSync(this.#staged, "wx"));
    } catch (error) {
      throw Object.assign(error as Error, { path });
    }
    try {
      this.database = new Database(this.#staged, [], true);
      this.database.transaction(() => createSchema(this.database, owner));
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** Gives the file its name. It replaces nothing. */
  publish(): void {
    this.database.close();
    checkFree(this.#path);
    // A deleted repository of this name may have left a journal or a log, which SQLite would play into the new one.
    for (const suffix of ["-journal", "-wal", "-shm"]) rmSync(this.#path + suffix, { force: true });
    try {
      linkSync(this.#staged, this.#path);
    } catch {
      // Some file systems have no hard links.
      checkFree(this.#path);
      renameSync(this.#staged, this.#path);
    }
  }

  /** Removes what is left under the temporary name. */
  discard(): void {
    this.database?.close();
    for (const suffix of ["", "-journal"]) rmSync(this.#staged + suffix, { force: true });
  }
}
