// Windows cannot delete a database that is open, and the SQLite driver may keep one open until its process ends.
import { randomBytes } from "node:crypto";
import { readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives this run's temporary folders a prefix of their own, and removes those that outlast their test files. */
export default function setup(project) {
  const prefix = `fossildelta-test-${randomBytes(4).toString("hex")}`;
  project.provide("folderPrefix", prefix);
  return () => {
    for (const name of readdirSync(tmpdir()).filter((name) => name.startsWith(prefix)))
      rmSync(join(tmpdir(), name), { recursive: true, force: true, maxRetries: 10 });
  };
}
