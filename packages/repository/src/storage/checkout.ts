import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { RepositoryError } from "../error";
import { Database, text } from "./database";

interface Checkout {
  repository: string;
  /** The hash that is checked out. */
  current(): string;
  close(): void;
}

function openCheckout(folder: string, path: string): Checkout {
  const database = new Database(path, ["vvar"]);
  const variable = (name: string): string =>
    text(database.all("SELECT CAST(value AS BLOB) FROM vvar WHERE name = ?", name)[0]?.[0]);
  return {
    repository: resolve(folder, variable("repository")),
    current: () => variable("checkout-hash"),
    close: () => database.close(),
  };
}

/** The checkout that a folder is in. */
export function findCheckout(start: string): Checkout {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const path = [".fslckout", "_FOSSIL_"].map((name) => join(folder, name)).find(existsSync);
    if (path) return openCheckout(folder, path);
    if (folder === dirname(folder))
      throw new RepositoryError(
        "NOT_A_REPOSITORY",
        "This folder is not in a Fossil checkout. Give the repository's file.",
      );
  }
}
