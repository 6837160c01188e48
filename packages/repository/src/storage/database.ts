import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import Driver from "libsql";
import { RepositoryError } from "../error";

type Parameter = string | number | Uint8Array | null;
/** Queries cast each column. The driver aborts the process on text that is not UTF-8, so text comes as bytes. */
export type Row = (number | Uint8Array | null)[];

/** How long to wait for a commit that holds the lock. */
const BUSY_MS = 15_000;
/** Indexes of hashes are written at random places, which is slow once they outgrow the cache of pages. */
const WRITER_CACHE_KIB = 16384;

export function text(value: Row[number] | undefined): string {
  return Buffer.from((value ?? []) as Uint8Array).toString();
}

/** Text with one character for each byte, as a parameter that the statement casts to text. */
export function raw(value: string | undefined): Uint8Array | null {
  return value === undefined ? null : Buffer.from(value, "latin1");
}

/** The reverse of `raw`. */
export function rawText(value: Row[number] | undefined): string | undefined {
  return value === null || value === undefined
    ? undefined
    : Buffer.from(value as Uint8Array).toString("latin1");
}

function rowOf(values: (Row[number] | ArrayBuffer)[]): Row {
  return values.map((value) =>
    typeof value === "object" && value && !ArrayBuffer.isView(value)
      ? new Uint8Array(value)
      : (value as Row[number]),
  );
}

/** SQLite's address for a file. It spells each byte, since the path need not be UTF-8. */
function addressOf(path: Buffer): string {
  const slashed =
    process.platform === "win32"
      ? `/${path.toString("latin1").replaceAll("\\", "/")}`
      : path.toString("latin1");
  return `file://${slashed.replace(/[^\w/.:-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, "0")}`)}`;
}

type Way = "all" | "get" | "run";

function noStatements(): Record<Way, Map<string, Driver.Statement<Parameter[]>>> {
  return { all: new Map(), get: new Map(), run: new Map() };
}

function notARepository(): RepositoryError {
  return new RepositoryError("NOT_A_REPOSITORY", "It is not a Fossil repository.");
}

/** An SQLite file. No lock outlasts a call. */
export class Database {
  readonly #driver: Driver.Database;
  #statements = noStatements();
  readonly path: Buffer;
  readonly #writes: boolean;
  #tables: string[] | undefined;
  #isOpen = true;

  /** `tables` are those that the file must have. */
  constructor(path: string | Buffer, tables: readonly string[], writes = false) {
    // Only SQLite may open the file: closing any other descriptor of it drops all locks that this process holds.
    if (!statSync(path).isFile()) throw notARepository();
    accessSync(path, writes ? constants.R_OK | constants.W_OK : constants.R_OK);
    this.#writes = writes;
    this.path = realpathSync.native(path, "buffer");
    // The driver ignores its own `readonly` option.
    this.#driver = this.#guard(
      () => new Driver(`${addressOf(this.path)}?mode=${writes ? "rw" : "ro"}`, { timeout: BUSY_MS }),
    );
    try {
      // Fossil's schema names foreign keys that its rows do not keep to.
      if (writes) this.execute(`PRAGMA foreign_keys = OFF; PRAGMA cache_size = -${WRITER_CACHE_KIB}`);
      const sql = "SELECT CAST(name AS BLOB) FROM sqlite_master WHERE type = 'table' AND rootpage > 0";
      this.#tables = this.all(sql).map(([name]) => text(name));
      if (!tables.every((table) => this.has(table))) throw notARepository();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Whether the file has a table. Views do not count: one could run for ever. */
  has(table: string): boolean {
    return this.#tables?.includes(table) ?? false;
  }

  all(sql: string, ...parameters: Parameter[]): Row[] {
    // Reading to the end releases the lock. An array keeps a lone null from being taken for named parameters.
    return this.#guard(() => (this.#prepare(sql, "all").all(parameters as never) as Row[]).map(rowOf));
  }

  /** The first row. Unlike `all`, it leaves the driver no memory to free later. */
  row(sql: string, ...parameters: Parameter[]): Row | undefined {
    const values = this.#guard(() => this.#prepare(sql, "get").get(parameters as never) as Row | undefined);
    return values && rowOf(values);
  }

  /** The first column of the first row. */
  number(sql: string, ...parameters: Parameter[]): number | undefined {
    return (this.row(sql, ...parameters)?.[0] ?? undefined) as number | undefined;
  }

  /**
   * The first column of every row. These queries usually have no rows, which `row` finds out more cheaply than `all`.
   */
  numbers(sql: string, ...parameters: Parameter[]): number[] {
    return this.row(sql, ...parameters) ? this.all(sql, ...parameters).map(([found]) => found as number) : [];
  }

  /** Runs a statement that changes rows. */
  run(sql: string, ...parameters: Parameter[]): { changes: number; id: number } {
    const { changes, lastInsertRowid } = this.#guard(() =>
      this.#prepare(sql, "run").run(parameters as never),
    );
    return { changes, id: Number(lastInsertRowid) };
  }

  execute(statements: string): void {
    this.#guard(() => this.#driver.exec(statements));
  }

  /** Runs `act` in one transaction, so all of its changes are made or none. Other writers wait meanwhile. */
  transaction<Result>(act: () => Result): Result {
    this.execute("BEGIN IMMEDIATE");
    try {
      const result = act();
      this.execute("COMMIT");
      return result;
    } catch (error) {
      // After some errors, such as a full disk, SQLite has rolled back already.
      if (this.#isOpen && this.#driver.inTransaction) this.execute("ROLLBACK");
      throw error;
    }
  }

  close(): void {
    if (this.#isOpen) this.#driver.close();
    this.#isOpen = false;
    this.#statements = noStatements();
  }

  /** Each way of running has its own statements: after `all`, the driver's `get` would keep the old parameters. */
  #prepare(sql: string, way: Way): Driver.Statement<Parameter[]> {
    let statement = this.#statements[way].get(sql);
    if (!statement) {
      statement = this.#driver.prepare<Parameter[]>(sql);
      this.#statements[way].set(sql, way === "run" ? statement : statement.raw());
    }
    return statement;
  }

  #systemError(code: string, cause: string): Error {
    const path = this.path.toString();
    return Object.assign(new Error(`${code}: ${cause}, '${path}'`), { code, path });
  }

  #guard<Result>(act: () => Result): Result {
    if (!this.#isOpen) throw new TypeError("The repository has been closed.");
    try {
      return act();
    } catch (error) {
      // The driver may not have reset the statement that failed, and would then keep its parameters.
      this.#statements = noStatements();
      const { message } = error as Error;
      if (/not a database/i.test(message) && !this.#tables) throw notARepository();
      if (/disk is full/i.test(message)) throw this.#systemError("ENOSPC", "no space left on device");
      if (/disk I\/O error/i.test(message)) throw this.#systemError("EIO", "reading or writing failed");
      if (/readonly|unable to open/i.test(message)) {
        if (this.#writes) throw this.#systemError("EACCES", "SQLite cannot write it or a journal beside it");
        const cause = existsSync(Buffer.concat([this.path, Buffer.from("-journal")]))
          ? "an interrupted write has left a hot journal; any fossil command rolls it back and so does a commit or a sync"
          : "SQLite cannot open it; WAL mode needs a writable folder";
        throw this.#systemError("EACCES", cause);
      }
      if (/locked|busy/i.test(message))
        throw new RepositoryError(
          "DATABASE_BUSY",
          "Another program keeps the repository locked. Try again later.",
        );
      throw new RepositoryError("DATABASE_DAMAGED", `SQLite cannot read it: ${message}`);
    }
  }
}
