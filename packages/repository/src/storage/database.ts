import { closeSync, openSync, readSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import Driver from "libsql";
import { RepositoryError } from "../error";

type Parameter = string | number | null;
/** Queries cast each column. The driver aborts the process on text that is not UTF-8, so text comes as bytes. */
export type Row = (number | Uint8Array | null)[];

/** How long to wait for a commit that holds the lock. */
const BUSY_MS = 15_000;
const MAGIC = "SQLite format 3\0";

export function text(value: Row[number] | undefined): string {
  return Buffer.from((value ?? []) as Uint8Array).toString();
}

function isSqlite(path: string): boolean {
  if (!statSync(path).isFile()) return false;
  const head = Buffer.alloc(MAGIC.length);
  const descriptor = openSync(path, "r");
  try {
    readSync(descriptor, head);
  } finally {
    closeSync(descriptor);
  }
  return head.toString("latin1") === MAGIC;
}

/** An SQLite file, opened for reading only. No lock outlasts a call. */
export class Database {
  readonly #driver: Driver.Database;
  readonly #statements = new Map<string, Driver.Statement<Parameter[]>>();
  readonly #path: string;
  #isOpen = true;

  /** `tables` are those that the file must have. Views do not count: one could run for ever. */
  constructor(path: string, tables: readonly string[]) {
    this.#path = path;
    const rejection = new RepositoryError("NOT_A_REPOSITORY", "It is not a Fossil repository.");
    if (!isSqlite(path)) throw rejection;
    // The driver ignores its own `readonly` option.
    this.#driver = this.#guard(() => new Driver(`${pathToFileURL(path).href}?mode=ro`, { timeout: BUSY_MS }));
    try {
      const found = this.all(
        "SELECT CAST(name AS BLOB) FROM sqlite_master WHERE type = 'table' AND rootpage > 0",
      ).map(([name]) => text(name));
      if (!tables.every((table) => found.includes(table))) throw rejection;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  all(sql: string, ...parameters: Parameter[]): Row[] {
    if (!this.#isOpen) throw new TypeError("The repository has been closed.");
    return this.#guard(() => {
      const statement = this.#statements.get(sql) ?? this.#driver.prepare<Parameter[]>(sql).raw();
      this.#statements.set(sql, statement);
      // Reading to the end releases the lock. An array keeps a lone null from being taken for named parameters.
      const rows = statement.all(parameters as never) as (Row[number] | ArrayBuffer)[][];
      return rows.map((row) =>
        row.map((value) =>
          typeof value === "object" && value && !ArrayBuffer.isView(value)
            ? new Uint8Array(value)
            : (value as Row[number]),
        ),
      );
    });
  }

  /** The first column of the first row. */
  number(sql: string, ...parameters: Parameter[]): number | undefined {
    return (this.all(sql, ...parameters)[0]?.[0] ?? undefined) as number | undefined;
  }

  close(): void {
    if (this.#isOpen) this.#driver.close();
    this.#isOpen = false;
    this.#statements.clear();
  }

  #guard<Result>(act: () => Result): Result {
    try {
      return act();
    } catch (error) {
      const { message } = error as Error;
      if (/readonly|unable to open/i.test(message)) {
        const cause = "SQLite cannot open it; WAL mode and recovery from a crash need a writable folder";
        throw Object.assign(new Error(`EACCES: ${cause}, '${this.#path}'`), {
          code: "EACCES",
          path: this.#path,
        });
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
