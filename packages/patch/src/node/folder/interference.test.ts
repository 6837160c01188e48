// Updates of a folder that someone else uses or changes, during a run or between two runs.

import { execFileSync } from "node:child_process";
import { readdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { coded } from "../../../../../tests/tools/bytes";
import { folderWith } from "../../../../../tests/tools/folder";
import { readTree, writeTree } from "../../../../../tests/tools/trees";
import { applyPatchFile, createPatchFile } from "../index";

vi.mock("node:fs", async (importOriginal) => {
  const real = await importOriginal();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});
afterEach(() => void renameSync.mockReset());

const WORK = ".fossildelta-update";

async function versions(before, after) {
  const folder = folderWith();
  const [app, fresh] = [writeTree(folder.path("app"), before), writeTree(folder.path("new"), after)];
  await createPatchFile(app, fresh, folder.path("patch"));
  return { app, update: (options) => applyPatchFile(app, folder.path("patch"), app, options) };
}

/** Calls `act` once, just after the first rename to a path that ends with `ending`. */
function afterRename(ending, act) {
  const real = renameSync.getMockImplementation();
  renameSync.mockImplementation((from, to) => {
    real(from, to);
    if (!`${to}`.endsWith(ending)) return;
    renameSync.mockReset();
    act();
  });
}

describe("after an update that was cut off", () => {
  const [before, after] = [
    { a: "old a", b: "old b" },
    { a: "new a", b: "new b" },
  ];

  /** Leaves the folder as a run does that is killed after a rename. */
  async function cutOff(ending) {
    const { app, update } = await versions(before, after);
    let left;
    afterRename(ending, () => (left = readTree(app)));
    await update();
    rmSync(app, { recursive: true });
    writeTree(app, Object.fromEntries(Object.entries(left).filter(([path]) => !path.includes("/lock-"))));
    return { app, update };
  }

  test("a folder that has been restored from a backup is updated again", async () => {
    const { app, update } = await cutOff(`${WORK}/done`);
    writeTree(app, before);
    await update();
    expect(readTree(app)).toEqual(after);
  });

  test("a mix of both versions is not reported as a success", async () => {
    const { app, update } = await cutOff("app/a");
    writeTree(app, before);
    await expect(update()).rejects.toMatchObject({
      code: "WRONG_SOURCE",
      message: expect.stringContaining("changed since"),
    });
    writeTree(app, before);
    await update();
    expect(readTree(app)).toEqual(after);
  });
});

test.each([
  ["a link that is to be replaced", "relinked"],
  ["a link that is to be removed", "unlinked"],
  ["a folder that is to be removed", "empty"],
  ["a new path", "added"],
])("a file that takes the place of %s during the run stops it before any change", async (_, path) => {
  const { app, update } = await versions(
    { a: "old", relinked: { link: "x" }, unlinked: { link: "x" }, empty: {} },
    { a: "new", relinked: { link: "y" }, added: "theirs" },
  );
  const expected = { ...readTree(app), [path]: "mine" };
  afterRename(`${WORK}/new/a`, () => {
    rmSync(`${app}/${path}`, { recursive: true, force: true });
    writeTree(app, { [path]: "mine" });
  });
  await expect(update()).rejects.toMatchObject({ code: "INPUT_CHANGED" });
  expect(readTree(app)).toEqual(expected);
});

test("a pipe in the folder does not hide which file has been changed", async () => {
  const { app, update } = await versions({ a: "old" }, { a: "new" });
  execFileSync("mkfifo", [`${app}/pipe`]);
  writeTree(app, { a: "mine" });
  await expect(update()).rejects.toEqual(coded("WRONG_SOURCE"));
});

test("a run that fails to take the lock does not keep the next one out", async () => {
  const { app, update } = await versions({ a: "old" }, { a: "new" });
  const stale = `${app}/${WORK}/lock-elsewhere-1--0`;
  // It is a folder, so it cannot be removed as a lock is.
  execFileSync("touch", ["-t", "200001010000", writeTree(stale, {})]);
  await expect(update()).rejects.toThrow();
  rmdirSync(stale);
  await update();
  expect(readdirSync(app)).toEqual(["a"]);
});
