// The updater in examples/, on small made-up releases.
import { sign } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { noise } from "../tools/bytes";
import { ROOT } from "../tools/command";
import { folderWith } from "../tools/folder";
import { exec } from "../tools/install";
import { readTree, writeTree } from "../tools/trees";
import { newKeys, projectWithUpdater, serveSite } from "./site";

const release = (version) => ({
  version: `${version}`,
  "lib/stays": "the same in all",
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
    const earlier = Object.fromEntries(versions.map((version) => [version, at(version)]));
    await updater.publish({
      site: folder.path("site"),
      privateKey,
      version: index + 2,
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
    privateKey,
    fetched: () => site.requests.map(({ file }) => file),
    expected: (version) => ({ ...readTree(at(version)), "my.log": "mine" }),
    update: (options) =>
      updater.update({ app, version: 1, site: site.url, publicKey, cache: folder.path("cache"), ...options }),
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
  expect(await update({ version: 3 })).toBe(undefined);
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
  ["a file in the way", (app) => writeTree(app, { "only-in-2": "in the way" }), [[1]]],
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
  ["an older release", () => ({ version: 3 }), "older version 2"],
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
  await expect(world.update(spoil(world))).rejects.toThrow(message);
  expect(readTree(world.app)).toEqual(world.expected(1));
});
