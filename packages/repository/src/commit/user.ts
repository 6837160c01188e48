import { type Database, text } from "../storage/database";
import { setting } from "../storage/schema";

function environmentUsers(): string[] {
  return ["FOSSIL_USER", "USER", "LOGNAME", "USERNAME"].flatMap((name) => process.env[name] || []);
}

/** The owner of a new repository, as Fossil chooses it. */
export function defaultOwner(): string {
  return environmentUsers()[0] ?? "root";
}

/**
 * As in Fossil: the repository's setting `default-user`, or the first of the environment's names that it has as a user.
 * Where Fossil would give up, this takes the repository's owner.
 */
export function defaultUser(database: Database): string {
  const isKnown = (login: string): boolean =>
    database.number("SELECT 1 FROM user WHERE login = ?", login) === 1;
  const owner = database.row("SELECT CAST(login AS BLOB) FROM user WHERE cap GLOB '*s*' ORDER BY uid")?.[0];
  const candidates = [setting(database, "default-user") ?? [], environmentUsers()].flat();
  return candidates.find(isKnown) ?? (owner ? text(owner) : defaultOwner());
}
