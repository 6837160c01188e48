// What the next run does after an update has been killed.

import { createHash } from "node:crypto";
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
} from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { coded } from "../../../../../../tests/tools/bytes";
import { hasModes, IS_WINDOWS, tellsCaseApart } from "../../../../../../tests/tools/system";
import { readTree, writeTree } from "../../../../../../tests/tools/trees";
import { disk, resetDisk, systemFault } from "../../../../../../tests/tools/unsteady-disk";
import { callNumber, killed, releases, touching, WORK } from "../../../../../../tests/tools/updates";
import { applyPatchFile, hashFolder } from "../../index";

vi.mock("node:fs", async (original) =>
  (await import("../../../../../../tests/tools/unsteady-disk")).intercepted(await original()),
);
afterEach(resetDisk);

const V1 = { a: "a1", dropped: "d", same: "s", z: "z1" };
const V2 = { a: "a2", added: "n", same: "s", z: "z2" };
/** It restores what the second release dropped, and takes back one of its changes. */
const V3 = { a: "a2", dropped: "d", same: "s3", z: "z1" };
const V4 = { ...V3, same: "s4" };

/** An update from the first release to the second, which is killed before it changes the path with this ending. */
async function cutOff(ending = "app/z", trees = [V1, V2, V3, V4]) {
  const world = releases(...trees);
  const patch = await world.patch(1, 2);
  expect(await killed(`${world.app}/${WORK}`, () => world.update(patch), touching(ending))).toBe(true);
  return world;
}

/** Writes files as someone does a while later. The clock of a file system may not have moved yet. */
function writeLater(app, tree) {
  writeTree(app, tree);
  for (const path of Object.keys(tree)) utimesSync(`${app}/${path}`, 5, 5);
}

describe.each([
  ["as it was left", (app) => app],
  [
    "that has been copied without its times",
    (app) => {
      cpSync(app, `${app}-copy`, { recursive: true });
      rmSync(app, { recursive: true });
      writeTree(app, readTree(`${app}-copy`));
    },
  ],
])("a half-updated folder %s", (_, prepare) => {
  test.each([
    ["the same patch", [1, 2]],
    ["a chain that starts with it", [1, 2, 3]],
    ["a patch that skips its target", [1, 3]],
    ["the next patch", [2, 3]],
  ])("takes %s", async (_, route) => {
    const { app, patch, update, tree, hash } = await cutOff();
    prepare(app);
    const chain = await Promise.all(route.slice(1).map((to, index) => patch(route[index], to)));
    await update(chain, { expect: await hash(route.at(-1)) });
    expect(readTree(app)).toEqual(tree(route.at(-1)));
  });

  test.each([
    ["is for other versions", ({ patch }) => patch(3, 4), "WRONG_SOURCE"],
    ["is cut short", async ({ patch }) => (await patch(1, 2)).subarray(0, -1), "TRUNCATED"],
    ["is no patch", () => Buffer.from("<html>"), "NOT_A_PATCH"],
  ])("becomes the old version if the next patch %s", async (_, patchFor, code) => {
    const world = await cutOff();
    prepare(world.app);
    await expect(world.update(await patchFor(world))).rejects.toEqual(coded(code));
    expect(readTree(world.app)).toEqual(world.tree(1));
  });

  test("is neither hashed nor checked nor copied", async () => {
    const { app, out, patch } = await cutOff();
    prepare(app);
    await expect(hashFolder(app)).rejects.toMatchObject({ code: "EBUSY" });
    for (const target of [null, out])
      await expect(applyPatchFile(app, await patch(1, 2), target)).rejects.toThrow("has not finished");
  });
});

describe.each(["app/dropped", "app/a", "app/z", `${WORK}/finished`])("after a kill at %s", (ending) => {
  test.each([
    [1, 2],
    [2, 3],
    [3, 4],
    [4, 1],
  ])("a folder that is installed anew as release %d is simply updated", async (from, to) => {
    const { app, patch, update, tree, reinstall, hash } = await cutOff(ending);
    reinstall(from);
    writeLater(app, { ...tree(from), log: "mine" });
    await update(await patch(from, to));
    expect(readTree(app)).toEqual({ ...tree(to), log: "mine" });
    rmSync(`${app}/log`);
    expect(`sha256:${(await hashFolder(app)).sha256}`).toBe(await hash(to));
  });

  test("a folder that is installed anew is left alone by the update that was killed", async () => {
    const { patch, update, tree, reinstall, app, installed } = await cutOff(ending);
    reinstall(3);
    writeLater(app, tree(3));
    await expect(update(await patch(1, 2))).rejects.toEqual(coded("WRONG_SOURCE"));
    expect(installed()).toEqual(tree(3));
    expect(await hashFolder(app)).toEqual(await hashFolder(`${app}/../v3`));
  });

  test("a folder that is restored from a backup is updated again", async () => {
    const { app, patch, update, tree } = await cutOff(ending);
    writeLater(app, V1);
    await update(await patch(1, 2));
    expect(readTree(app)).toEqual(tree(2));
  });
});

describe.each([false, true])(
  "a release that is unpacked over what a killed run has added, where complete is %s,",
  (complete) => {
    async function unpacked(version) {
      const world = await cutOff();
      writeLater(world.app, world.tree(version));
      return world;
    }

    test.each([[[1, 2]], [[1, 3]], [[2, 3]], [[1, 2, 3]]])(
      "is not mixed up by the patches through %j",
      async (route) => {
        const { patch, update, installed, tree } = await unpacked(3);
        const chain = await Promise.all(route.slice(1).map((to, index) => patch(route[index], to, complete)));
        await update(chain).catch(({ code }) => expect(code).toMatch(/WRONG_SOURCE|ALREADY_APPLIED/));
        expect(installed()).toMatchObject(tree(3));
      },
    );

    test("takes its next patch, and a complete one also clears away the added file", async () => {
      const { app, patch, update, tree } = await unpacked(3);
      await update(await patch(3, 4, complete));
      expect(readTree(app)).toEqual({ ...tree(4), ...(!complete && { added: "n" }) });
    });
  },
);

test.each([[[1, 3]], [[4, 1, 3]], [[4, 1]]])(
  "complete patches through %j clear away a folder that the killed run has added",
  async (route) => {
    const { app, patch, update, tree, hash } = await cutOff("app/z", [V1, { ...V2, "lib/new": "n" }, V3, V4]);
    writeLater(app, V1);
    const chain = await Promise.all(route.slice(1).map((to, index) => patch(route[index], to, true)));
    await update(chain, { expect: await hash(route.at(-1)) });
    expect(readTree(app)).toEqual(tree(route.at(-1)));
  },
);

test.skipIf(!hasModes)(
  "a removed folder comes back with its access, even if the undoing is killed too",
  async () => {
    const { app, patch, update } = releases({ a: "1", "vault/key": "k" }, { a: "2" });
    chmodSync(`${app}/vault`, 0o700);
    const bytes = await patch(1, 2);
    await killed(`${app}/${WORK}`, () => update(bytes), touching("app/a"));
    await killed(
      `${app}/${WORK}`,
      () => update(bytes),
      () => existsSync(`${app}/vault`),
    );
    await expect(update(new Uint8Array(0))).rejects.toEqual(coded("TRUNCATED"));
    expect(statSync(`${app}/vault`).mode & 0o777).toBe(0o700);
  },
);

test("a folder whose only other step is a removal can be mended too", async () => {
  const { app, patch, update, tree } = await cutOff("app/a", [{ a: "a1", dropped: "d" }, { a: "a2" }]);
  writeTree(app, { a: "my own words" });
  await expect(update(await patch(1, 2))).rejects.toThrow('"a" has been changed since. Move it');
  rmSync(`${app}/a`);
  await update(await patch(1, 2));
  expect(readTree(app)).toEqual(tree(2));
});

test("a folder that has been removed since is named as such, and can be mended", async () => {
  const { app, patch, update, tree } = await cutOff("app/lib/b", [
    { a: "1", "lib/b": "1" },
    { a: "2", "lib/b": "2" },
  ]);
  rmSync(`${app}/lib`, { recursive: true });
  await expect(update(await patch(1, 2))).rejects.toThrow('"lib" has been removed since. Make it again');
  writeTree(app, { lib: {} });
  await update(await patch(1, 2));
  expect(readTree(app)).toEqual(tree(2));
});

test("a journal that names a path twice counts as damaged", async () => {
  const { app, patch, update } = await cutOff();
  const [head, first, , ...rest] = `${readFileSync(`${app}/${WORK}/journal`)}`.split("\n");
  writeTree(app, { [`${WORK}/journal`]: [head, first, first, ...rest].join("\n") });
  await expect(update(await patch(1, 2))).rejects.toThrow(/journal.*is damaged/);
});

test.skipIf(!hasModes)(
  "a new folder gets its access even if the run is killed just after making it",
  async () => {
    const { app, patch, update } = releases({ a: "1" }, { a: "2", "lib/b": "2" }, { a: "3", "lib/b": "2" });
    chmodSync(app, 0o750);
    const bytes = await patch(1, 2);
    await killed(
      `${app}/${WORK}`,
      () => update(bytes),
      () => existsSync(`${app}/lib`),
    );
    await update(await patch(2, 3));
    expect(statSync(`${app}/lib`).mode & 0o777).toBe(0o750);
  },
);

test("an installer that skips equal files is noticed too", async () => {
  const mixed = { a: "a2", added: "n", same: "s3", z: "z1" };
  const { app, patch, update, tree } = await cutOff("app/z", [V1, V2, mixed, { ...mixed, same: "s4" }]);
  writeTree(app, { same: "s3", log: "mine" });
  await update(await patch(3, 4, true));
  expect(readTree(app)).toEqual({ ...tree(4), log: "mine" });
});

test.each(["a", "added", "dropped", "z"])(
  "a later edit of %s is kept and named, and can be mended",
  async (path) => {
    const { app, patch, update, tree, installed } = await cutOff();
    writeTree(app, { [path]: "my own words" });
    const before = installed();
    await expect(update(await patch(1, 2))).rejects.toThrow(`"${path}" has been changed since`);
    expect(installed()).toEqual(before);
    rmSync(`${app}/${path}`);
    await update(await patch(1, 2));
    expect(readTree(app)).toEqual(tree(2));
  },
);

test("an edit is noticed even if its hash starts as the old one does, and the file keeps its time", async () => {
  const start = (text) => createHash("sha256").update(text).digest().readUInt16LE();
  let words = 0;
  while (start(`${words}`) !== start("z1")) words++;
  const world = releases(V1, V2);
  const { app, update, installed } = world;
  const patch = await world.patch(1, 2);
  writeLater(app, V1);
  await killed(`${app}/${WORK}`, () => update(patch), touching("app/z"));
  writeLater(app, { z: `${words}` });
  await expect(update(patch)).rejects.toEqual(coded("WRONG_SOURCE"));
  expect(installed().z).toBe(`${words}`);
});

test("a waiting file that has been damaged is never installed", async () => {
  const { app, patch, update, tree } = await cutOff();
  const run = readdirSync(`${app}/${WORK}`).find((name) => name.startsWith("run-"));
  writeTree(`${app}/${WORK}/${run}/new`, { z: "damaged" });
  await expect(update(await patch(2, 3))).rejects.toEqual(coded("WRONG_SOURCE"));
  expect(readTree(app)).toEqual(tree(1));
});

test("a damaged journal is named, until the folder is installed anew", async () => {
  const { app, patch, update, tree, reinstall } = await cutOff();
  truncateSync(`${app}/${WORK}/journal`, 300);
  const before = Object.values(readTree(app)).sort();
  await expect(update(await patch(1, 2))).rejects.toThrow(/journal.*is damaged/);
  expect(Object.values(readTree(app))).toEqual(
    expect.arrayContaining(before.filter((content) => content !== "")),
  );
  reinstall(3);
  await update(await patch(3, 4));
  expect(readTree(app)).toEqual(tree(4));
});

test("a run that is killed during its download leaves a folder that can be hashed", async () => {
  const { app, hash } = await cutOff("/0");
  expect(existsSync(`${app}/${WORK}`)).toBe(true);
  expect(`sha256:${(await hashFolder(app)).sha256}`).toBe(await hash(1));
});

test.each(["unlinkSync", "rmdirSync"])(
  "a chain passes over the patch of a run that was killed at its last %s",
  async (last) => {
    const { app, patch, update, tree } = releases(V1, V2, V3);
    const chain = [await patch(1, 2), await patch(2, 3)];
    const isFatal = ({ name, paths }) => name === last && /(finished|update)$/.test(paths[0]);
    expect(await killed(`${app}/${WORK}`, () => update(chain[0]), isFatal)).toBe(true);
    await update(chain);
    expect(readTree(app)).toEqual(tree(3));
  },
);

test("if going back fails, a patch for the old version is not applied to the new one", async () => {
  const world = await cutOff("app/z", [V1, V2, { ...V1, same: "s3" }]);
  const patch = await world.patch(1, 3);
  disk.before = (call) => {
    if (call.name === "renameSync" && touching("app/dropped")(call)) {
      disk.before = undefined;
      throw systemFault("ENOSPC");
    }
  };
  await expect(world.update(patch)).rejects.toMatchObject({ code: "ENOSPC" });
  expect(world.installed()).toEqual(world.tree(2));
});

test("a folder that is installed under another spelling is not taken for the killed run's", async () => {
  disk.foldsNames = tellsCaseApart && !IS_WINDOWS;
  const third = { "lib/sub/y": "y3", z: "z3" };
  const trees = [{ z: "z1" }, { "Lib/sub/x": "x", z: "z2" }, third, { ...third, "lib/sub/y": "y4" }];
  const world = await cutOff("app/z", trees);
  world.reinstall(3);
  await world.update(await world.patch(3, 4, true));
  expect(world.installed()).toEqual(world.tree(4));
});

test("what a killed run has added is taken out, even if the next run is killed too", async () => {
  const world = await cutOff("app/z", [{ z: "z1" }, { added: "n", z: "z2" }, { z: "z3" }]);
  const patch = await world.patch(1, 3, true);
  expect(await killed(`${world.app}/${WORK}`, () => world.update(patch), touching("new/z"))).toBe(true);
  expect(world.installed()).toEqual(world.tree(1));
});

/** A complete patch overlooks extra files and executable bits, so it can fit a folder that is between two versions. */
describe("a half-updated folder that holds all the files of a release", () => {
  const SHRINKING = [{ a: "1", x: "x", y: "y" }, { a: "1" }, { a: "3" }];
  const REVERTED = [{ a: "1", x: "x", y: "y" }, { a: "2" }, { a: "1" }, { a: "2", b: "4" }];
  const GROWING = [{ z: "1" }, { added: "n", z: "2" }, { z: "3" }];
  const BIT = [{ a: "1", z: { executable: "z" } }, { a: "2", z: "z" }, { a: "3" }];

  describe.each([
    ["the new one, with a file still to remove", SHRINKING, "app/x", [2, 3]],
    ["the new one, for a patch from elsewhere", SHRINKING, "app/x", [3, 2]],
    ["the old one, with an added file", GROWING, "app/z", [1, 3]],
    ["a later one, by chance", REVERTED, "app/x", [2, 3]],
    ["the last one of a chain, by chance", REVERTED, "app/x", [2, 4, 3]],
    ...(hasModes ? [["the new one, with a bit still to change", BIT, "app/z", [2, 3]]] : []),
  ])("%s,", (_, trees, ending, route) => {
    const chainIn = ({ patch }) =>
      Promise.all(route.slice(1).map((to, index) => patch(route[index], to, true)));

    test("is updated exactly", async () => {
      const world = await cutOff(ending, trees);
      await world.update(await chainIn(world), { expect: await world.hash(route.at(-1)) });
      expect(readTree(world.app)).toEqual(world.tree(route.at(-1)));
    });

    test("is made whole before the next run builds anything", async () => {
      const world = await cutOff(ending, trees);
      const chain = await chainIn(world);
      expect(await killed(`${world.app}/${WORK}`, () => world.update(chain), touching("/probe"))).toBe(true);
      expect([world.tree(1), world.tree(2)]).toContainEqual(world.installed());
    });
  });

  test.each([[[1, 3]], [[2, 3]], [[1, 2, 3]]])(
    "since an installer that skips equal files has put it there, is kept by the patches through %j",
    async (route) => {
      const third = { a: "a2", added: "n", same: "s3", z: "z1" };
      const { app, patch, update, tree } = await cutOff("app/z", [V1, V2, third]);
      writeTree(app, { same: "s3", log: "mine" });
      await update(await Promise.all(route.slice(1).map((to, index) => patch(route[index], to, true))));
      expect(readTree(app)).toMatchObject({ ...tree(3), log: "mine" });
    },
  );
});

test("if going back fails, the same patch finds the update made", async () => {
  const world = await cutOff();
  const patch = await world.patch(1, 2);
  disk.before = (call) => {
    if (call.name === "renameSync" && touching("app/dropped")(call)) throw systemFault("ENOSPC");
  };
  await world.update(patch, { expect: await world.hash(2) });
  expect(readTree(world.app)).toEqual(world.tree(2));
});

test("a removed folder that stays for the user's files does not make a finished update look half done", async () => {
  const { app, patch, update, tree } = releases({ a: "1", "data/old": "o" }, { a: "2" });
  writeTree(app, { "data/log": "mine" });
  const bytes = await patch(1, 2);
  expect(await killed(`${app}/${WORK}`, () => update(bytes), touching(`${WORK}/finished`))).toBe(true);
  await expect(hashFolder(app)).resolves.toHaveProperty("sha256");
  await expect(update(Buffer.from("<html>"))).rejects.toEqual(coded("NOT_A_PATCH"));
  expect(readTree(app)).toEqual({ ...tree(2), data: {}, "data/log": "mine" });
});

test("an installer that skips equal files is noticed after the last move too", async () => {
  const { app, patch, update, tree } = await cutOff(`${WORK}/finished`, [V1, V2, { ...V2, same: "s3" }]);
  writeTree(app, { same: "s3" });
  await update(await patch(1, 3));
  expect(readTree(app)).toEqual(tree(3));
});

describe("a killed run that has left a whole version", () => {
  const SHRINKING = [{ a: "1", x: "x" }, { a: "1" }, { a: "3" }];
  const GROWING = [{ a: "1" }, { a: "1", x: "x" }, { a: "3" }];

  test.for([
    ["before its first move", [V1, V2, V3], "app/dropped", [1, 3]],
    ["after its last move", [V1, V2, V3], `${WORK}/finished`, [2, 3]],
    ["that holds all of its target", SHRINKING, "app/x", [1, 2]],
    ["that holds all of its source", GROWING, `${WORK}/finished`, [2, 1]],
  ])("%s is not taken further by a run that fails", async ([, trees, ending, [from, to]]) => {
    for (let [step, hasFired] = [1, true]; hasFired; step++) {
      const world = await cutOff(ending, trees);
      const patch = await world.patch(from, to, true);
      writeTree(world.app, { log: "mine" });
      const isStep = callNumber(step);
      hasFired = false;
      disk.before = ({ isChange }) => {
        if (!isChange || !isStep()) return;
        hasFired = true;
        throw systemFault("ENOSPC");
      };
      const error = await world.update(patch).then(
        () => undefined,
        (thrown) => thrown,
      );
      disk.before = undefined;
      expect(world.installed(), `call ${step}`).toEqual({ ...world.tree(error ? from : to), log: "mine" });
      expect(`${error}`).not.toContain("half done");
    }
  });

  test("can be hashed, even if the user has since made a folder that it was to add", async () => {
    const { app } = await cutOff("app/a", [{ a: "1" }, { a: "2", "data/new": "n" }]);
    writeTree(app, { "data/log": "mine" });
    await expect(hashFolder(app)).resolves.toHaveProperty("sha256");
  });
});
