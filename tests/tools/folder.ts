import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, inject } from "vitest";
import { IS_WINDOWS } from "./system";

const made = [];
afterAll(() => {
  for (const path of made) {
    try {
      rmSync(path, { recursive: true, force: true });
    } catch (error) {
      // A file that is still open goes when the run ends, in leftovers.ts.
      if (!IS_WINDOWS) throw error;
    }
  }
});

/** A temporary folder that holds `files`, and lasts until the test file ends. */
export function folderWith(files = {}) {
  // Only the native call spells out the short names, such as `RUNNER~1`, that Windows may give for this folder.
  const root = realpathSync.native(mkdtempSync(join(tmpdir(), inject("folderPrefix"))));
  made.push(root);
  const folder = {
    root,
    path: (name) => join(root, name),
    read: (name) => readFileSync(join(root, name)),
    write: (name, content) => writeFileSync(join(root, name), content),
    names: () => readdirSync(root).sort(),
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}
