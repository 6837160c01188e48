import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

const made = [];
afterAll(() => {
  for (const path of made) rmSync(path, { recursive: true, force: true });
});

/** A temporary folder that holds `files`, and lasts until the test file ends. */
export function folderWith(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "fossildelta-test-")));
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
