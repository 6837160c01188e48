import { createHash } from "node:crypto";
import { realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, sep } from "node:path";
import { fromRaw, type RawPath } from "@fossildelta/runtime/node/system-calls";
import { RepositoryError } from "../error";
import type { Id } from "../names/history";
import { Database } from "./database";

const NAMES = ["_FOSSIL_", ".fslckout", ".fos"];

/** Fossil passes over a file whose size no database has. */
function couldBeDatabase(path: RawPath): boolean {
  const stats = statSync(fromRaw(path), { throwIfNoEntry: false });
  return stats?.isFile() === true && stats.size >= 4096 && stats.size % 1024 === 0;
}

/** Whether a checkout's fingerprint, the MD5 of one row of `rcvfrom`, shows that its row numbers still hold. */
function fits(fingerprint: string, repository: Database): boolean {
  if (fingerprint === "" || !repository.has("rcvfrom")) return true;
  const [receipt, sum] = fingerprint.split("/");
  // Older versions of Fossil spell the time in the second way.
  return ["datetime(mtime)", "quote(mtime)"].some((time) => {
    const sql = `SELECT CAST(quote(uid) || ${time} || quote(nonce) || quote(ipaddr) AS BLOB) FROM rcvfrom WHERE rcvid = ?`;
    const row = repository.all(sql, Number(receipt))[0]?.[0];
    return (
      row &&
      createHash("md5")
        .update(row as Uint8Array)
        .digest("hex") === sum
    );
  });
}

/** The checkout that a folder is in. */
export class Checkout {
  readonly repository: Buffer;
  readonly #database: Database;

  constructor(start: string) {
    let folder = realpathSync.native(start, "latin1");
    for (;;) {
      const path = NAMES.map((name) => folder + sep + name).find(couldBeDatabase);
      if (path) {
        this.#database = new Database(fromRaw(path), ["vvar"]);
        break;
      }
      if (folder === dirname(folder))
        throw new RepositoryError(
          "NOT_A_REPOSITORY",
          "This folder is not in a Fossil checkout. Give the repository's file.",
        );
      folder = dirname(folder);
    }
    const path = this.#variable("repository");
    this.repository = fromRaw(isAbsolute(path) ? path : folder + sep + path);
  }

  /**
   * The check-in that is checked out. As in Fossil, its row number decides, since older versions neither write
   * nor update the hash. The hash decides if the repository has been replaced by another clone.
   */
  current(repository: Database): Id | undefined {
    const hash = this.#variable("checkout-hash");
    if (hash === "" || fits(this.#variable("fingerprint"), repository))
      return Number(this.#variable("checkout")) || undefined;
    return repository.number("SELECT CAST(rid AS INTEGER) FROM blob WHERE uuid = ?", hash);
  }

  close(): void {
    this.#database.close();
  }

  #variable(name: string): string {
    const value = this.#database.all("SELECT CAST(value AS BLOB) FROM vvar WHERE name = ?", name)[0]?.[0];
    return Buffer.from((value ?? []) as Uint8Array).toString("latin1");
  }
}
