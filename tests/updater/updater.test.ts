// The updater in examples/, on small made-up releases.
import { execFile } from "node:child_process";
import { sign } from "node:crypto";
import {
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { noise } from "../tools/bytes";
import { ROOT } from "../tools/command";
import { folderWith } from "../tools/folder";
import { exec } from "../tools/install";
import { hasLinks } from "../tools/system";
import { readTree, writeTree } from "../tools/trees";
import { hasWine, startNode, windowsPath } from "../tools/wine";
import { newKeys, projectWithUpdater, serveSite } from "./site";

const release = (version) => ({
  VERSION: `${version}\n`,
  "lib/stays": "the same in all",
  tool: { executable: "#!" },
  "lib/grows": noise(3000 * version),
  [`only-in-${version}`]: "text",
});

let updater;
beforeAll(async () => {
  updater = await projectWithUpdater();
});

/** Publishes releases 2, 3 and so on. Each of `sources` lists the releases from which one gets a patch. */
async function published(...sources) {
  const folder = folderWith();
  const { publicKey, privateKey } = newKeys();
  const at = (version) => writeTree(folder.path(`v${version}`), release(version));
  for (const [index, versions] of sources.entries()) {
    const earlier = versions.map(at);
    await updater.publish({
      site: folder.path("site"),
      privateKey,
      folder: at(index + 2),
      earlier,
    });
  }
  const site = await serveSite(folder.path("site"));
  const app = writeTree(folder.path("app"), { ...release(1), "my.log": "mine" });
  return {
    folder,
    site,
    app,
    publicKey,
    privateKey,
    fetched: () => site.requests.map(({ file }) => file),
    expected: (version) => ({ ...readTree(at(version)), "my.log": "mine" }),
    update: (options) =>
      updater.update({ app, site: site.url, publicKey, cache: folder.path("cache"), ...options }),
  };
}

test("its types hold", () => {
  const flags =
    "--strict --noEmit --checkJs --allowJs --skipLibCheck --module node16 --lib es2023 --types node";
  const files = ["updater/update.mjs", "updater/publish.mjs"];
  const tsc = `${ROOT}node_modules/typescript/bin/tsc`;
  const roots = ["--typeRoots", `${ROOT}node_modules/@types`];
  expect(exec(updater.project.root, process.execPath, tsc, ...flags.split(" "), ...roots, ...files)).toBe("");
});

test("it applies a chain, keeps the user's file, and then has nothing to do", async () => {
  const { app, update, expected, fetched, folder } = await published([1], [2]);
  expect(await update()).toBe(3);
  expect(readTree(app)).toEqual(expected(3));
  expect(await update()).toBe(undefined);
  expect(fetched()).toEqual(["1-to-2.patch", "2-to-3.patch"]);
  expect(readTree(folder.path("cache"))).toEqual({});
});

test.each([
  [30, ["1-3"]],
  [50, ["1-2", "2-3"]],
])("beside a chain of 40 bytes, a direct patch of %d gives the route %j", (size, files) => {
  const patch = (from, to, size) => ({ from, to, size, file: `${from}-${to}` });
  const list = { version: 3, patches: [patch(2, 3, 20), patch(1, 3, size), patch(0, 3, 5), patch(1, 2, 20)] };
  expect(updater.cheapestRoute(list, 1).map(({ file }) => file)).toEqual(files);
});

test.each([true, false])(
  "a cut download is finished, where the server's taking ranges is %s",
  async (takesRanges) => {
    const { app, update, expected, site } = await published([1]);
    Object.assign(site, { cuts: 1, takesRanges });
    await update();
    expect(readTree(app)).toEqual(expected(2));
    expect(site.requests.map(({ isResumed }) => isResumed)).toEqual([false, takesRanges]);
  },
);

test.each([
  ["an edited file", (app) => writeTree(app, { "lib/stays": "edited" }), [[1]]],
  ["a missing file", (app) => rmSync(`${app}/lib/grows`), [[1]]],
  ["a folder in the way", (app) => writeTree(app, { "only-in-2/file": "in the way" }), [[1]]],
  ["a version that is no number", (app) => writeTree(app, { VERSION: "3.0.0" }), [[1]]],
  ["a version that has no patch", () => {}, [[]]],
])("an install with %s is repaired from the patch from an empty folder", async (_, spoil, sources) => {
  const { app, update, expected, fetched } = await published(...sources);
  spoil(app);
  expect(await update()).toBe(2);
  expect(readTree(app)).toEqual({ ...expected(2), "only-in-1": "text" });
  expect(fetched().at(-1)).toBe("0-to-2.patch");
});

test.each([
  ["another key", () => ({ publicKey: newKeys().publicKey }), "not signed"],
  ["an older release", ({ app }) => void writeTree(app, { VERSION: "3" }), "older version 2"],
  [
    "a changed list",
    ({ folder }) =>
      folder.write("site/releases.json", `${folder.read("site/releases.json")}`.replace(":2,", ":9,")),
    "not signed",
  ],
  [
    "a changed patch",
    ({ folder }) => folder.write("site/1-to-2.patch", folder.read("site/0-to-2.patch")),
    "not the patch",
  ],
  [
    "a signed list without a hash",
    ({ folder, privateKey }) => {
      const path = folder.path("site/releases.json");
      const list = JSON.stringify({
        ...JSON.parse(JSON.parse(readFileSync(path, "utf8")).list),
        hash: undefined,
      });
      writeFileSync(
        path,
        JSON.stringify({ list, signature: sign(null, Buffer.from(list), privateKey).toString("base64") }),
      );
    },
    "no hash",
  ],
])("%s is refused, and nothing changes", async (_, spoil, message) => {
  const world = await published([1]);
  const options = spoil(world);
  const before = readTree(world.app);
  await expect(world.update(options)).rejects.toThrow(message);
  expect(readTree(world.app)).toEqual(before);
});

test("a repair keeps a copy of the user's file at a path of the release", async () => {
  const { app, update, folder } = await published([1]);
  writeTree(app, { "only-in-2": "my own words" });
  await update();
  expect(Object.values(readTree(folder.path("cache")))).toContain("my own words");
});

test.skipIf(!hasLinks)(
  "a repair replaces a link that stands for a folder, and leaves what it leads to",
  async () => {
    const { app, update, folder } = await published([1]);
    renameSync(`${app}/lib`, folder.path("moved"));
    writeTree(app, { lib: { link: folder.path("moved") } });
    expect(await update()).toBe(2);
    expect(`${folder.read("moved/stays")}`).toBe("the same in all");
  },
);

test("a download that keeps being cut goes on for as long as it gains", async () => {
  const { update, site } = await published([1]);
  site.cuts = 5;
  expect(await update()).toBe(2);
});

test("a release whose version does not rise is not published", async () => {
  const { folder, privateKey } = await published([1]);
  const release = { site: folder.path("site"), privateKey, folder: folder.path("v2"), earlier: [] };
  await expect(updater.publish(release)).rejects.toThrow("must be above 2");
});

describe("after a run that was killed when it had replaced VERSION", () => {
  async function cutOff() {
    const world = await published([1]);
    const { app, folder, site, publicKey } = world;
    const options = JSON.stringify({ app, site: site.url, publicKey, cache: folder.path("cache") });
    const script = `import("./updater/update.mjs").then(({ update }) => update(${options}))`;
    const env = { ...process.env, FAULT: "SIGKILL", ENDING: "app/only-in-2" };
    const line = ["--require", `${ROOT}tests/tools/stop-at-step.cjs`, "-e", script];
    await expect(
      promisify(execFile)(process.execPath, line, { cwd: updater.project.root, env }),
    ).rejects.toThrow();
    expect(readTree(app)).toMatchObject({ VERSION: "2\n" });
    return world;
  }

  test.each([
    ["nothing has happened", () => {}],
    ["the cache has been cleared", ({ folder }) => rmSync(folder.path("cache"), { recursive: true })],
    [
      "the cached patch has been damaged",
      ({ folder }) =>
        truncateSync(folder.path(`cache/update/${readdirSync(folder.path("cache/update"))}`), 1e6),
    ],
    ["a file has been edited", ({ app }) => writeTree(app, { "lib/grows": "edited" })],
    [
      "every file has been touched",
      ({ app }) => {
        for (const path of Object.keys(readTree(app)))
          if (!path.startsWith(".")) utimesSync(`${app}/${path}`, 5, 5);
      },
    ],
  ])("the next one installs the release if %s", async (_, meanwhile) => {
    const world = await cutOff();
    meanwhile(world);
    expect(await world.update()).toBe(2);
    expect(readTree(world.app)).toEqual(world.expected(2));
  });

  test("a repair that fails is tried again", async () => {
    const { app, update, expected, folder } = await cutOff();
    for (const path of ["VERSION", "lib/grows"]) utimesSync(`${app}/${path}`, 5, 5);
    renameSync(folder.path("site/0-to-2.patch"), folder.path("away"));
    await expect(update()).rejects.toThrow("404");
    rmSync(`${app}/.fossildelta-update`, { recursive: true, force: true });
    renameSync(folder.path("away"), folder.path("site/0-to-2.patch"));
    expect(await update()).toBe(2);
    expect(readTree(app)).toEqual(expected(2));
  });

  test("the next one makes the app whole even without the server", async () => {
    const { app, update, expected, folder } = await cutOff();
    rmSync(folder.path("site/releases.json"));
    await expect(update()).rejects.toThrow("404");
    expect(readTree(app)).toEqual(expected(1));
  });
});

test.skipIf(!hasWine)("on Windows, a damaged install with executables is repaired", async () => {
  const { app, folder, site, publicKey } = await published([1]);
  rmSync(`${app}/lib/stays`);
  const options = {
    app: windowsPath(app),
    site: site.url,
    publicKey,
    cache: windowsPath(folder.path("cache")),
  };
  const script = `import("./updater/update.mjs").then(({ update }) => update(${JSON.stringify(options)})).then(console.log)`;
  const line = ["--require", windowsPath(`${ROOT}tests/tools/wine-sockets.cjs`), "-e", script];
  expect(await startNode(line, { cwd: updater.project.root }).ended).toMatchObject({
    stdout: "2\n",
    stderr: "",
  });
  expect(readTree(app)).toMatchObject({ VERSION: "2\n", "lib/stays": "the same in all", "my.log": "mine" });
});
