// The patches in `golden` pin version 1 of the format, so they are never changed. Each states the hash of its result.
// NAME.source.patch makes a source from nothing, and the other patches of that NAME apply to that source.
import { readdirSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { ROOT } from "../../../tests/tools/command";
import { folderWith } from "../../../tests/tools/folder";
import { hasLinks, hasRawNames } from "../../../tests/tools/system";
import { readTree, writeTree } from "../../../tests/tools/trees";

const GOLDEN = `${ROOT}packages/patch/golden`;
const read = (name) => readFileSync(`${GOLDEN}/${name}`);
const names = readdirSync(GOLDEN).filter((name) => !name.includes(".source.") && !/^(folder|\.)/.test(name));

describe.each([
  ["WebAssembly", WebAssembly],
  ["JavaScript", undefined],
])("%s", (_, platform) => {
  beforeAll(() => void vi.resetModules().stubGlobal("WebAssembly", platform));
  afterAll(() => vi.unstubAllGlobals());

  test.each(names)("applies %s", async (name) => {
    const { applyPatch, describePatch } = await import("./index");
    const source = await applyPatch([], read(`${name.split(".")[0]}.source.patch`));
    expect((await applyPatch(source, read(name))).length).toBe(describePatch(read(name)).target.size);
  });

  // These patches make links, and a name that is not UTF-8.
  test.skipIf(!hasLinks || !hasRawNames)("applies the patches for a folder", async () => {
    const { applyPatchFile } = await import("./node");
    const folder = folderWith();
    const patches = [read("folder.source.patch"), read("folder.each-change.patch")];
    expect(await applyPatchFile(writeTree(folder.path("empty"), {}), patches, folder.path("out"))).toEqual({
      isExact: true,
    });
    expect(readTree(folder.path("out"))).toMatchObject({
      left: "was right",
      relinked: { link: "left" },
      empty: {},
    });
  });
});
