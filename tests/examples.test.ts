import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { serve } from "./tools/chromium";
import { ROOT, run, shell } from "./tools/command";
import { folderWith } from "./tools/folder";
import { hasFossil } from "./tools/fossil";
import { fossilServer, LOGIN } from "./tools/fossil-server";
import { exec } from "./tools/install";
import { SAMPLE } from "./tools/sample-repository";
import { expectLinesToRun } from "./tools/shell-lines";
import { hasShell } from "./tools/system";

const pages = exec(ROOT, "git", "ls-files", "--cached", "--others", "--exclude-standard", "*.md")
  .trim()
  .split("\n")
  .map((page) => [page, readFileSync(ROOT + page, "utf8")]);

const isGuide = (page) => page.startsWith("docs/guides/");
const blocksOf = (text) =>
  Array.from(text.matchAll(/^```(\w+)\n(.*?)^```/gms), ([, language, code]) => ({ language, code }));
const isRunnable = ({ language, code }) =>
  language === "js" || (language === "sh" && code.startsWith("fossildelta"));

/** A folder with the files that the examples name, and the packages. */
function exampleFolder() {
  const folder = folderWith();
  for (const version of ["v1", "v2"])
    for (const name of [`${version}.json`, `app-${version}/timetable.json`])
      cpSync(`${ROOT}samples/timetable-${version}.json`, folder.path(name));
  for (const version of ["1", "2"]) folder.write(`app-v${version}/VERSION`, version);
  cpSync(folder.path("app-v1"), folder.path("app"), { recursive: true });
  cpSync(`${ROOT}examples/updater`, folder.path("updater"), { recursive: true });
  cpSync(SAMPLE, folder.path("project.fossil"));
  mkdirSync(folder.path("node_modules"));
  symlinkSync(`${ROOT}packages`, folder.path("node_modules/@fossildelta"), "junction");
  return folder;
}

/** Runs a block, which must succeed and print what its comments say. */
async function runBlock(folder, { language, code }) {
  expect(code, "an example may reach only the test's own servers").not.toContain("https://");
  const env = { ...process.env, FOSSILDELTA_PASSWORD: LOGIN.password };
  if (language === "sh") {
    if (hasShell) expect(shell(folder, `set -e\n${code}`, { env })).toMatchObject({ status: 0, err: "" });
    else expectLinesToRun(folder, code, { env });
    return;
  }
  folder.write("example.mjs", code);
  const promised = Array.from(code.matchAll(/console\.log.*; \/\/ (.*)/g), ([, line]) => line);
  // A server in this process can answer only if the example runs asynchronously.
  const { stdout } = await promisify(execFile)(process.execPath, ["example.mjs"], { cwd: folder.root, env });
  expect(stdout.split("\n")).toEqual(expect.arrayContaining(promised));
}

test.each(
  pages
    .filter(([page]) => !isGuide(page))
    .flatMap(([page, text]) =>
      blocksOf(text)
        .filter(isRunnable)
        .map((block) => [page, block]),
    ),
)("an example in %s runs, and prints what it says", (_, block) => runBlock(exampleFolder(), block));

/** The guides' made-up address, with the user that it may name. */
const ADDRESS = /https:\/\/(\w+@)?example\.org\/\w+\/?/g;

/** Runs a guide's steps in order, in one folder. The first step that names a server has `startServer` start it. */
async function followGuide(name, startServer) {
  const folder = exampleFolder();
  let url;
  for (const block of blocksOf(readFileSync(`${ROOT}docs/guides/${name}.md`, "utf8"))) {
    // sync.test.ts runs the WebSocket server and its page.
    if (name === "syncing-state" && block.language === "javascript") continue;
    expect(block).toSatisfy(isRunnable);
    if (block.code.match(ADDRESS)) url ??= await startServer(folder);
    const code = block.code.replace(ADDRESS, (_, user = "") => url.replace("//", `//${user}`));
    await runBlock(folder, { ...block, code });
  }
  return folder;
}

test("the guide to syncing state can be followed", async () => {
  await followGuide("syncing-state");
});

test("the guide to shipping an update can be followed", async () => {
  const folder = await followGuide("shipping-an-update", ({ root }) => serve(root));
  for (const updated of ["app", "app-updated"])
    expect(folder.read(`${updated}/timetable.json`)).toEqual(folder.read("v2.json"));
});

test.skipIf(!hasFossil)("the guide to keeping versions can be followed", async () => {
  const folder = await followGuide("keeping-versions", (folder) => {
    cpSync(folder.path("notes.fossil"), folder.path("server.fossil"));
    return fossilServer(folder, "server.fossil");
  });
  expect(run(folder, "repo cat server.fossil trunk todo.txt").out).toBe("Buy bread\n");
});

const linksOf = (text) => Array.from(text.matchAll(/\]\((?!https?:)([^)]+)/g), ([, link]) => link);

/** The anchors that GitHub gives to a page's headings. */
const anchorsOf = (path) =>
  Array.from(readFileSync(path, "utf8").matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(pages)("the links in %s lead somewhere", (page, text) => {
  const broken = linksOf(text).filter((link) => {
    const [target, anchor] = link.split("#");
    const path = target ? join(ROOT, dirname(page), target) : ROOT + page;
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test.each(pages.filter(([page]) => /^(packages|apps)\//.test(page)))(
  "no link in %s leaves its package, where npm could not follow it",
  (_, text) => {
    expect(linksOf(text).filter((link) => link.startsWith(".."))).toEqual([]);
  },
);
