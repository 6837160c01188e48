// Updates of a folder that someone else uses or changes while they run.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { coded } from "../../../../../tests/tools/bytes";
import { hasLinks, hasNamedPipes, hasProc, IS_WINDOWS } from "../../../../../tests/tools/system";
import { readTree, writeTree } from "../../../../../tests/tools/trees";
import { disk, resetDisk, systemFault } from "../../../../../tests/tools/unsteady-disk";
import { releases, touching, WORK } from "../../../../../tests/tools/updates";
import { applyPatchFile, createPatchFile, hashFolder } from "../index";

vi.mock("node:fs", async (original) =>
  (await import("../../../../../tests/tools/unsteady-disk")).intercepted(await original()),
);
afterEach(resetDisk);
afterEach(() => void vi.useRealTimers());

/** Calls `act` once, just before the first change of a path that ends with `ending`. */
function before(ending, act) {
  disk.before = (call) => {
    if (!call.isChange || !touching(ending)(call)) return;
    disk.before = undefined;
    act();
  };
}

const three = () => releases({ a: "a1", m: "m1", z: "z1" }, { a: "a2", m: "m2", z: "z2" });

test.skipIf(!hasLinks).each([
  ["a link that is to be replaced", "relinked"],
  ["a link that is to be removed", "unlinked"],
  ["a folder that is to be removed", "empty"],
  ["a new path", "added"],
])("a file that takes the place of %s during the run stops it before any change", async (_, path) => {
  const { app, patch, update } = releases(
    { a: "old", relinked: { link: "x" }, unlinked: { link: "x" }, empty: {} },
    { a: "new", relinked: { link: "y" }, added: "theirs" },
  );
  const expected = { ...readTree(app), [path]: "mine" };
  const bytes = await patch(1, 2);
  before("/new/a", () => {
    rmSync(`${app}/${path}`, { recursive: true, force: true });
    writeTree(app, { [path]: "mine" });
  });
  await expect(update(bytes)).rejects.toMatchObject({ code: "INPUT_CHANGED" });
  expect(readTree(app)).toEqual(expected);
});

test("a file that appears at a new path among the renames is spared, and the update is undone", async () => {
  const { app, patch, update } = releases({ a: "a1" }, { a: "a2", z: "z2" });
  const bytes = await patch(1, 2);
  before("app/a", () => writeTree(app, { z: "mine" }));
  await expect(update(bytes)).rejects.toThrow('"z" is in the way');
  expect(readTree(app)).toEqual({ a: "a1", z: "mine" });
});

test.skipIf(!hasNamedPipes)("a pipe in the folder does not hide which file has been changed", async () => {
  const { app, patch, update } = releases({ a: "old" }, { a: "new" });
  execFileSync("mkfifo", [`${app}/pipe`]);
  writeTree(app, { a: "mine" });
  await expect(update(await patch(1, 2))).rejects.toEqual(coded("WRONG_SOURCE"));
});

describe("a file that another program holds", () => {
  test.each(["EPERM", "EBUSY", "EACCES"])("is waited for, if %s is brief", async (code) => {
    const { app, patch, update, tree } = three();
    const bytes = await patch(1, 2);
    const refusals = new Map();
    disk.before = ({ name, paths }) => {
      const key = `${name} ${paths[0]}`;
      refusals.set(key, (refusals.get(key) ?? 0) + 1);
      if (/rename|unlink/.test(name) && !key.includes("/lock-") && refusals.get(key) === 1)
        throw systemFault(code);
    };
    await update(bytes);
    expect(readTree(app)).toEqual(tree(2));
  });

  test("is moved aside if it cannot be replaced, and is deleted by a later run", async () => {
    const { app, patch, update, tree, installed } = three();
    const bytes = await patch(1, 2);
    const isRunning = (path) =>
      statSync(path, { throwIfNoEntry: false })?.isFile() && `${readFileSync(path)}` === "m1";
    disk.before = ({ name, paths }) => {
      if ((name === "unlinkSync" || name === "renameSync") && isRunning(paths.at(-1)))
        throw systemFault("EPERM");
    };
    expect(await update(bytes)).toEqual({ isExact: true });
    expect(installed()).toEqual(tree(2));
    expect(Object.values(readTree(`${app}/${WORK}`))).toContain("m1");
    expect(await hashFolder(app)).toEqual(await hashFolder(`${app}/../v2`));
    disk.before = undefined;
    await expect(update(bytes)).rejects.toEqual(coded("ALREADY_APPLIED"));
    expect(readTree(app)).toEqual(tree(2));
  });

  test("is named if it cannot even be moved, and the folder is wholly the old one", async () => {
    const { app, patch, update, tree } = three();
    const bytes = await patch(1, 2);
    disk.before = (call) => {
      if (call.isChange && touching("app/m")(call)) throw systemFault("EBUSY");
    };
    await expect(update(bytes)).rejects.toMatchObject({
      code: "EBUSY",
      path: expect.stringMatching(/app[\\/]m$/),
    });
    expect(readTree(app)).toEqual(tree(1));
  });
});

test("a stray folder that cannot be read does not fail an update that need not be exact", async () => {
  const { app, patch, update } = three();
  const bytes = await patch(1, 2);
  writeTree(app, { mount: {} });
  disk.before = (call) => {
    if (call.name === "readdirSync" && touching("app/mount")(call)) throw systemFault("ESTALE");
  };
  expect(await update(bytes)).toEqual({ isExact: false });
});

test("a file system that refuses every change of a mode or an owner takes new paths", async () => {
  const { app, patch, update, tree } = releases({ a: "a" }, { a: "a", "lib/b": "b" });
  const bytes = await patch(1, 2);
  disk.before = ({ name }) => {
    if (/chmod|chown/.test(name)) throw systemFault("ENOTSUP");
  };
  await update(bytes);
  expect(readTree(app)).toEqual(tree(2));
});

test("a replaced file is never missing", async () => {
  const { app, patch, update } = three();
  const bytes = await patch(1, 2);
  const listings = new Set();
  disk.before = () =>
    listings.add(
      `${readdirSync(app)
        .filter((name) => name !== WORK)
        .sort()}`,
    );
  await update(bytes);
  expect([...listings]).toEqual(["a,m,z"]);
});

test("an update that can be neither made nor undone says so, and the next run makes the folder whole", async () => {
  const { app, patch, update, tree } = three();
  const bytes = await patch(1, 2);
  before("app/m", () => {
    disk.before = ({ name }) => {
      if (name === "renameSync") throw systemFault("EIO");
    };
  });
  await expect(update(bytes)).rejects.toThrow("half done");
  disk.before = undefined;
  await update(bytes);
  expect(readTree(app)).toEqual(tree(2));
});

describe("the lock", () => {
  test("does not keep the next run out if a run fails to take it", async () => {
    const { app, patch, update } = releases({ a: "old" }, { a: "new" });
    // It is a folder, so it cannot be removed as a lock is.
    const stale = writeTree(`${app}/${WORK}/lock-elsewhere-1--0`, {});
    utimesSync(stale, 1, 1);
    await expect(update(await patch(1, 2))).rejects.toThrow();
    rmdirSync(stale);
    await update(await patch(1, 2));
    expect(readdirSync(app)).toEqual(["a"]);
  });

  test.skipIf(!hasProc)("outlasts a stall on a system without /proc", async () => {
    const { app, patch, update, tree } = three();
    const bytes = await patch(1, 2);
    disk.before = ({ paths }) => {
      if (paths[0]?.startsWith("/proc/")) throw systemFault("ENOENT");
    };
    const { promise: stalled, resolve: stall } = deferred();
    const { promise: resumed, resolve: resume } = deferred();
    async function* slowly() {
      yield bytes.subarray(0, -1);
      stall();
      await resumed;
      yield bytes.subarray(-1);
    }
    const first = update(slowly());
    await stalled;
    const lock = readdirSync(`${app}/${WORK}`).find((name) => name.startsWith("lock-"));
    const halfAMinuteAgo = Date.now() / 1000 - 30;
    utimesSync(`${app}/${WORK}/${lock}`, halfAMinuteAgo, halfAMinuteAgo);
    await expect(update(bytes)).rejects.toMatchObject({ code: "EBUSY" });
    resume();
    await first;
    expect(readTree(app)).toEqual(tree(2));
  });

  test.skipIf(IS_WINDOWS)(
    "stops a stalled run from which a run in another container has taken it",
    async () => {
      const { app, patch, update, installed, tree } = three();
      const bytes = await patch(1, 2);
      vi.useFakeTimers({ toFake: ["Date"] });
      before("app/a", () => {
        const lock = readdirSync(`${app}/${WORK}`).find((name) => name.startsWith("lock-"));
        rmSync(`${app}/${WORK}/${lock}`);
        vi.advanceTimersByTime(30_000);
      });
      await expect(update(bytes)).rejects.toMatchObject({ code: "EBUSY" });
      expect(installed()).toEqual({ a: "a2", m: "m1", z: "z1" });
      await update(bytes);
      expect(readTree(app)).toEqual(tree(2));
    },
  );
});

function deferred() {
  let resolve;
  const promise = new Promise((given) => (resolve = given));
  return { promise, resolve };
}

test("Electron's view of an archive as a folder is set aside for our calls alone", async () => {
  const { app, out, patch, update, tree } = releases(
    { "app.asar": "one" },
    { "app.asar": "two", "more.asar": "one" },
  );
  disk.before = ({ paths }) => {
    if (!process.noAsar && paths.some((path) => path.endsWith(".asar"))) throw systemFault("EISDIR");
  };
  const seen = new Set();
  const onProgress = () => seen.add("noAsar" in process);
  await applyPatchFile(app, await patch(1, 2), out, { onProgress });
  await update(await patch(1, 2), { onProgress });
  const [archive, other, filePatch] = [`${out}/app.asar`, `${out}/more.asar`, `${app}/../file.patch`];
  await createPatchFile(archive, other, filePatch);
  await applyPatchFile(archive, filePatch, archive, { onProgress });
  disk.before = undefined;
  expect(readTree(app)).toEqual(tree(2));
  expect(readTree(out)).toEqual({ "app.asar": "one", "more.asar": "one" });
  expect([...seen]).toEqual([false]);
});
