import { cpSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT } from "./tools/command";
import { exec, scratchClone } from "./tools/install";

const PUBLISHED = [
  "packages/codec",
  "packages/engine",
  "packages/inspector",
  "packages/patch",
  "packages/repository",
  "apps/cli",
  "apps/bench",
];

test("a changeset raises one package alone, and that package can be published", () => {
  const clone = scratchClone();
  for (const folder of [".", ...PUBLISHED].filter((path) => path !== "packages/codec"))
    symlinkSync(`${ROOT}${folder}/node_modules`, clone.path(`${folder}/node_modules`), "junction");
  const versions = () => PUBLISHED.map((folder) => JSON.parse(clone.read(`${folder}/package.json`)).version);
  for (const name of readdirSync(clone.path(".changeset")))
    if (name.endsWith(".md")) rmSync(clone.path(`.changeset/${name}`));
  clone.write(".changeset/one.md", '---\n"@fossildelta/inspector": patch\n---\n\nA change.\n');
  const before = versions();
  exec(clone.root, `${ROOT}node_modules/.bin/changeset`, "version");
  expect(PUBLISHED.filter((_, index) => versions()[index] !== before[index])).toEqual(["packages/inspector"]);

  cpSync(`${ROOT}packages/inspector/dist`, clone.path("packages/inspector/dist"), { recursive: true });
  const published = exec(clone.path("packages/inspector"), "pnpm", "publish", "--dry-run", "--no-git-checks");
  expect(published).toContain(`@fossildelta/inspector@${versions()[2]}`);
});
