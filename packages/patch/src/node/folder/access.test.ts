// Who owns the paths of an updated folder, and who may use them.

import { chmodSync, chownSync, lstatSync, mkdirSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { hasModes, isRoot } from "../../../../../tests/tools/system";
import { releases } from "../../../../../tests/tools/updates";
import { applyPatchFile } from "../index";

const OLD = { key: "secret", helper: { executable: "helper" }, "vault/token": "token", "shared/a": "a" };
const NEW = {
  "conf/key": "secret",
  "conf/key-copy": "secret",
  "bin/helper": { executable: "helper" },
  "safe/token": "token",
  "shared/a": "a",
  "shared/new/b": "b",
  "lib/index.js": "code",
  "lib/tool": { executable: "tool" },
  "lib/link": { link: "tool" },
};
const [USER, GROUP, OTHER_GROUP] = [1234, 2345, 3456];

const each = (root, paths, read) =>
  Object.fromEntries(paths.map((path) => [path, read(lstatSync(`${root}/${path}`))]));
const modeOf = ({ mode }) => (mode & 0o7777).toString(8);

function install() {
  const world = releases(
    OLD,
    NEW,
    { ...NEW, "conf/key": "new secret" },
    { ...NEW, "conf/key": "x", moved: "new secret" },
  );
  const modes = { "": 0o755, key: 0o600, helper: 0o4755, vault: 0o700, shared: 0o2775 };
  for (const path of isRoot ? [...Object.keys(modes), ...Object.keys(OLD)] : [])
    chownSync(`${world.app}/${path}`, USER, path === "shared" ? OTHER_GROUP : GROUP);
  for (const [path, mode] of Object.entries(modes)) chmodSync(`${world.app}/${path}`, mode);
  const before = process.umask(0o077);
  onTestFinished(() => void process.umask(before));
  return world;
}

describe.skipIf(!hasModes).each(["app", "out"])("with a strict umask, the result in %s", (place) => {
  async function updated(...route) {
    const world = install();
    const chain = await Promise.all(route.slice(1).map((to, index) => world.patch(route[index], to)));
    await applyPatchFile(world.app, chain, world[place]);
    return world[place];
  }

  test("gives a new path the access of its folder, and lets a moved one keep its own", async () => {
    const expected = {
      "": "755",
      lib: "755",
      "lib/index.js": "644",
      "lib/tool": "755",
      "shared/new": "2775",
      "shared/new/b": "664",
      "conf/key": "600",
      "conf/key-copy": "600",
      "bin/helper": "4755",
      safe: "700",
    };
    expect(each(await updated(1, 2), Object.keys(expected), modeOf)).toEqual(expected);
  });

  test("keeps the access of a file that a chain moves, edits and moves again", async () => {
    expect(each(await updated(1, 2, 3, 4), ["moved"], modeOf)).toEqual({ moved: "600" });
  });

  test.skipIf(!isRoot)("belongs to the owner of the install", async () => {
    const [usual, shared] = [`${USER}:${GROUP}`, `${USER}:${OTHER_GROUP}`];
    const expected = {
      ...Object.fromEntries(
        ["", "lib", "lib/index.js", "lib/link", "conf/key-copy", "bin/helper"].map((path) => [path, usual]),
      ),
      ...Object.fromEntries(["shared", "shared/new", "shared/new/b"].map((path) => [path, shared])),
    };
    expect(each(await updated(1, 2), Object.keys(expected), ({ uid, gid }) => `${uid}:${gid}`)).toEqual(
      expected,
    );
  });
});

test.skipIf(!hasModes).each([
  ["750", "640"],
  ["550", "640"],
  ["711", "644"],
])("a prepared empty folder keeps its mode %s, and gives its files %s", async (mode, ofFile) => {
  const { app, out, patch } = install();
  mkdirSync(out);
  chmodSync(out, Number.parseInt(mode, 8));
  onTestFinished(() => chmodSync(out, 0o700));
  await applyPatchFile(app, await patch(1, 2), out);
  expect(each(out, ["", "lib/index.js"], modeOf)).toEqual({ "": mode, "lib/index.js": ofFile });
});
