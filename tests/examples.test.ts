import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, shell } from "./tools/command";
import { folderWith } from "./tools/folder";
import { exec } from "./tools/install";
import { SAMPLE } from "./tools/sample-repository";

const pages = exec(ROOT, "git", "ls-files", "--cached", "--others", "--exclude-standard", "*.md")
  .trim()
  .split("\n")
  .map((page) => [page, readFileSync(ROOT + page, "utf8")]);
const blocks = (language) =>
  pages.flatMap(([page, text]) =>
    Array.from(text.matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "gs")), ([, code]) => [
      page,
      code,
    ]),
  );

/** A folder with the files that the examples name, and the packages. */
function exampleFolder() {
  const folder = folderWith();
  for (const version of ["v1", "v2"])
    cpSync(`${ROOT}samples/timetable-${version}.json`, folder.path(`${version}.json`));
  cpSync(SAMPLE, folder.path("project.fossil"));
  mkdirSync(folder.path("node_modules"));
  symlinkSync(`${ROOT}packages`, folder.path("node_modules/@fossildelta"));
  return folder;
}

test.each(blocks("js"))("an example in %s runs, and prints what it says", (_, code) => {
  const folder = exampleFolder();
  folder.write("example.mjs", code);
  const promised = Array.from(code.matchAll(/console\.log.*; \/\/ (.*)/g), ([, line]) => line);
  expect(exec(folder.root, process.execPath, "example.mjs").split("\n")).toEqual(
    expect.arrayContaining(promised),
  );
});

test.each(blocks("sh").filter(([, code]) => code.startsWith("fossildelta")))(
  "the commands in %s succeed",
  (_, code) => {
    expect(shell(exampleFolder(), `set -e\n${code}`)).toMatchObject({ status: 0, err: "" });
  },
);

test.each(pages)("the links in %s lead somewhere", (page, text) => {
  const targets = Array.from(text.matchAll(/\]\((?!https?:)([^)#]+)/g), ([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});
