import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import Driver from "libsql";
import { RepositoryError } from "../error";

type Parameter = string | number | null;
/** Queries cast each column. The driver aborts the process on text that is not UTF-8, so text comes as bytes. */
export type Row = (number | Uint8Array | null)[];

/** How long to wait for a commit that holds the lock. */
const BUSY_MS = 15_000;

export function text(value: Row[number] | undefined): string {
  return Buffer.from((value ?? []) as Uint8Array).toString();
}

/** SQLite's address for a file. It spells each byte, since the path need not be UTF-8. */
function addressOf(path: Buffer): string {
  const slashed =
    process.platform === "win32"
      ? `/${path.toString("latin1").replaceAll("\\", "/")}`
      : path.toString("latin1");
  return `file://${slashed.replace(/[^\w/.:-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, "0")}`)}`;
}

function notARepository(): RepositoryError {
  return new RepositoryError("NOT_A_REPOSITORY", "It is not a Fossil repository.");
}

/** An SQLite file, opened for reading only. No lock outlasts a call. */
export class Database {
  readonly #driver: Driver.Database;
  readonly #statements = new Map<string, Driver.Statement<Parameter[]>>();
  readonly #path: Buffer;
  #tables: string[] | undefined;
  #isOpen = true;

  /** `tables` are those that the file must have. */
  constructor(path: string | Buffer, tables: readonly string[]) {
    // Only SQLite may open the file: closing any other descriptor of it drops all locks that this process holds.
    if (!statSync(path).isFile()) throw notARepository();
    accessSync(path, constants.R_OK);
    this.#path = realpathSync.native(path, "buffer");
    // The driver ignores its own `readonly` option.
    this.#driver = this.#guard(() => new Driver(`${addressOf(this.#path)}?mode=ro`, { timeout: BUSY_MS }));
    try {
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
      if (/not a database/i.test(message) && !this.#tables) throw notARepository();
      if (/readonly|unable to open/i.test(message)) {
        const path = this.#path.toString();
        const cause = existsSync(Buffer.concat([this.#path, Buffer.from("-journal")]))
          ? "an interrupted write has left a hot journal; any fossil command on this repository rolls it back"
          : "SQLite cannot open it; WAL mode needs a writable folder";
        throw Object.assign(new Error(`EACCES: ${cause}, '${path}'`), { code: "EACCES", path });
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
