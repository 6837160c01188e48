import { execFileSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  linkSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
} from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { coded, expectBytes, join, noise } from "../../../../../tests/tools/bytes";
import { folderWith } from "../../../../../tests/tools/folder";
import { hasLinks, hasModes, hasNamedPipes, tellsCaseApart } from "../../../../../tests/tools/system";
import { NEW_TREE, OLD_TREE, readTree, writeTree } from "../../../../../tests/tools/trees";
import { applyPatch, createPatch, describePatch } from "../../index";
import { applyPatchFile, createPatchFile, hashFolder } from "../index";

async function versions(before = OLD_TREE, after = NEW_TREE) {
  const folder = folderWith();
  const [old, fresh] = [writeTree(folder.path("old"), before), writeTree(folder.path("new"), after)];
  await createPatchFile(old, fresh, folder.path("patch"));
  return { folder, old, fresh, out: folder.path("out"), patch: folder.read("patch") };
}

async function expectRefusal(old, patch, code, message, options) {
  const before = readTree(old);
  for (const output of [old, `${old}-out`]) {
    await expect(applyPatchFile(old, patch, output, options)).rejects.toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
    expect([readTree(old), existsSync(`${old}-out`)]).toEqual([before, false]);
  }
}

test("each sort of change is carried, to a new folder and in place", async () => {
  const { folder, old, fresh, out, patch } = await versions();
  const { ino } = statSync(`${old}/same`);
  expect(await applyPatchFile(old, patch, null)).toEqual({ isExact: true });
  expect(await applyPatchFile(old, patch, out)).toEqual({ isExact: true });
  await applyPatchFile(old, patch, old);
  expect([readTree(out), readTree(old)]).toEqual([readTree(fresh), readTree(fresh)]);
  expect([statSync(`${old}/same`).ino, folder.names()]).toEqual([ino, ["new", "old", "out", "patch"]]);
  expect(await hashFolder(old)).toEqual(describePatch(patch).target);
  await expectRefusal(old, patch, "ALREADY_APPLIED", "already");
});

test("any chain of trees comes back", { tags: ["slow"] }, async () => {
  const content = fc.constantFrom(
    "",
    "one",
    "two",
    { executable: "one" },
    ...(hasLinks ? [{ link: "a" }, { link: ".." }] : []),
    {},
  );
  const path = fc
    .array(fc.constantFrom("a", tellsCaseApart ? "A" : "c", "a-", "b"), { minLength: 1, maxLength: 3 })
    .map((parts) => parts.join("/"));
  const tree = fc
    .dictionary(path, content, { maxKeys: 7 })
    .map((all) =>
      Object.fromEntries(
        Object.entries(all).filter(
          ([name]) => !Object.keys(all).some((other) => other.startsWith(`${name}/`)),
        ),
      ),
    );
  const property = fc.asyncProperty(tree, tree, tree, async (first, second, third) => {
    const [one, two] = [await versions(first, second), await versions(second, third)];
    await applyPatchFile(one.old, [one.patch, two.patch], null);
    await applyPatchFile(one.old, one.patch, one.out);
    await applyPatchFile(one.old, [one.patch, two.patch], one.old);
    expect([readTree(one.out), readTree(one.old)]).toEqual([readTree(one.fresh), readTree(two.fresh)]);
  });
  await fc.assert(property, { numRuns: 100 });
});

test("times do not change the patch, and renames and near copies cost almost nothing", async () => {
  const [kept, moved, fresh] = [1, 2, 3].map((seed) => noise(100_000, seed));
  const after = {
    kept,
    "b/moved": moved,
    "kept-too": join([1], kept),
    one: fresh,
    two: join(fresh.subarray(9), [1]),
  };
  const {
    old,
    fresh: target,
    folder,
    patch,
  } = await versions({ kept, "a/moved": moved, idle: noise(9000, 4) }, { ...after, idle: noise(9000, 4) });
  expect(patch.length).toBeLessThan(100_500);
  utimesSync(`${target}/one`, 1, 1);
  await createPatchFile(old, target, folder.path("patch"));
  expectBytes(folder.read("patch"), patch);
  // A file that is neither read nor changed is not needed.
  rmSync(`${old}/idle`);
  await applyPatchFile(old, patch, old);
  expect(readTree(old)["kept-too"]).toBe(readTree(target)["kept-too"]);
});

test.skipIf(!hasLinks)("describePatch lists what is added, removed, changed and renamed", async () => {
  const { patch } = await versions(
    { a: "moved", b: "old", c: "gone" },
    { "d/a": "moved", b: "new", e: { link: "b" } },
  );
  expect(describePatch(patch, { contents: true }).changes).toEqual([
    { change: "changed", path: "b", type: "file" },
    { change: "removed", path: "c", type: "file" },
    { change: "added", path: "d", type: "folder" },
    { change: "renamed", path: "d/a", type: "file", from: "a" },
    { change: "added", path: "e", type: "link", target: "b" },
  ]);
});

describe("the folder stays as it was if", () => {
  test.each([
    ["a needed file is missing", (old) => rmSync(`${old}/moved`), '"moved" is missing'],
    [
      "a file to remove is edited",
      (old) => writeTree(old, { "gone/deep/file": "my notes" }),
      '"gone/deep/file" has been changed',
    ],
    [
      "a file is in the way",
      (old) => writeTree(old, { "new/place/moved": "mine" }),
      '"new/place/moved" is in the way',
    ],
    ...(hasLinks
      ? [["a link is in the way", (old) => symlinkSync("..", `${old}/new`), '"new" is in the way']]
      : []),
    [
      "a folder that becomes a file is in use",
      (old) => writeTree(old, { "to-file/mine": "" }),
      '"to-file/mine" is in the way',
    ],
  ])("%s", async (_, spoil, message) => {
    const { old, patch } = await versions();
    spoil(old);
    await expectRefusal(old, patch, "WRONG_SOURCE", message);
  });

  test.skipIf(!hasLinks)("a link stands where a folder was", async () => {
    const { folder, old, patch } = await versions();
    renameSync(`${old}/lib`, folder.path("outside"));
    symlinkSync("../outside", `${old}/lib`);
    await expectRefusal(old, patch, "UNSAFE_PATH", 'through the link "lib"');
  });

  test("the patch is cut, too large, for a file, or not the expected one", async () => {
    const { old, patch } = await versions();
    await expectRefusal(old, patch.subarray(0, -1), "TRUNCATED", "cut short");
    await expectRefusal(old, patch, "TOO_LARGE", "maxTargetSize", { maxTargetSize: 9 });
    await expectRefusal(old, await createPatch([], []), "WRONG_SOURCE", "for a file");
    await expect(applyPatch([], patch)).rejects.toThrow("for a folder");
    writeTree(old, { mine: "" });
    await expectRefusal(old, patch, "CHECKSUM_MISMATCH", "Expected", {
      expect: `sha256:${describePatch(patch).target.sha256}`,
    });
  });

  test("the work is aborted", async () => {
    const { folder, old, patch } = await versions();
    const [before, controller] = [readTree(old), new AbortController()];
    await expect(
      applyPatchFile(old, patch, old, {
        signal: controller.signal,
        onProgress: () => controller.abort("stop"),
      }),
    ).rejects.toBe("stop");
    expect([readTree(old), folder.names()]).toEqual([before, ["new", "old", "patch"]]);
  });
});

test("files that the patch does not know stay, and so do a changed file's permissions", async () => {
  const { old, fresh, out, patch } = await versions();
  const mine = { notes: "mine", "gone/deep/mine": "mine" };
  writeTree(old, mine);
  chmodSync(`${old}/lib/edited`, 0o600);
  await expect(applyPatchFile(old, patch, null)).rejects.toEqual(coded("WRONG_SOURCE"));
  expect(await applyPatchFile(old, patch, out)).toEqual({ isExact: false });
  await applyPatchFile(old, patch, old);
  for (const result of [old, out]) {
    expect(readTree(result)).toEqual(readTree(writeTree(fresh, mine)));
    if (hasModes) expect(statSync(`${result}/lib/edited`).mode & 0o777).toBe(0o600);
  }
});

test("a new folder is not made from one that lacks a file, nor over one that has any", async () => {
  const { old, fresh, out, patch } = await versions();
  await expect(applyPatchFile(old, patch, fresh)).rejects.toMatchObject({ code: "ENOTEMPTY" });
  await expect(applyPatchFile(old, patch, `${old}/lib/out`)).rejects.toMatchObject({ code: "EINVAL" });
  rmSync(`${old}/same`);
  await expect(applyPatchFile(old, patch, out)).rejects.toThrow("would not be whole");
  expect(existsSync(out)).toBe(false);
});

test("a folder counts as updated only with proof", async () => {
  const [one, two] = [
    await versions({ f: "1" }, { f: "2", tmp: "" }),
    await versions({ f: "2", tmp: "" }, { f: "2" }),
  ];
  writeTree(one.old, { f: "mine", ".fossildelta-update": {} });
  await expect(applyPatchFile(one.old, [one.patch, two.patch], one.old)).rejects.toThrow(
    '"f" has been changed',
  );
  await expectRefusal(one.old, two.patch, "WRONG_SOURCE", '"tmp" is missing');
  writeTree(one.fresh, { mine: "" });
  await expect(applyPatchFile(one.fresh, one.patch, null)).rejects.toEqual(coded("WRONG_SOURCE"));
});

test.skipIf(!hasModes)("a hard link elsewhere keeps its mode when a file becomes executable", async () => {
  const { folder, old, patch } = await versions();
  linkSync(`${old}/tool`, folder.path("snapshot"));
  await applyPatchFile(old, patch, old);
  expect(statSync(folder.path("snapshot")).mode & 0o111).toBe(0);
});

test("a damaged journal is named, and nothing changes", async () => {
  const { old, patch } = await versions();
  const before = readTree(writeTree(old, { ".fossildelta-update/adding": "" }));
  await expect(applyPatchFile(old, patch, old)).rejects.toThrow(/journal.*is damaged/);
  expect(readTree(old)).toEqual(before);
});

test("of runs that start together, one updates the folder", async () => {
  const { old, fresh, patch } = await versions();
  const outcomes = await Promise.all(
    [1, 2, 3].map(() =>
      applyPatchFile(old, patch, old).then(
        () => "done",
        ({ code }) => code,
      ),
    ),
  );
  expect(outcomes.join()).toMatch(/^done(,(EBUSY|ALREADY_APPLIED)){2}$/);
  expect(readTree(old)).toEqual(readTree(fresh));
});

test.skipIf(!hasNamedPipes)(
  "a pipe, and a tree over the limit, are refused before any file is read",
  async () => {
    const { folder, old, fresh } = await versions({}, {});
    execFileSync("mkfifo", [`${old}/pipe`]);
    await expect(createPatchFile(old, fresh, folder.path("refused"))).rejects.toThrow(/cannot carry.*pipe/);
    for (let index = 0; index < 17; index++)
      truncateSync(`${writeTree(fresh, { [index]: "" })}/${index}`, 2 ** 32 - 1);
    await expect(createPatchFile(fresh, fresh, folder.path("refused"))).rejects.toEqual(coded("TOO_LARGE"));
  },
);

test("a path that no decoder would accept is refused when the patch is made", async () => {
  await expect(versions({}, { ".FossilDelta-Update": "" })).rejects.toEqual(coded("UNSAFE_PATH"));
});

test.skipIf(!hasLinks)(
  "a framework in an app's bundle moves to its next version, with its links",
  async () => {
    const bundle = (version) => ({
      [`Kit.framework/Versions/${version}/Kit`]: { executable: `code ${version}` },
      [`Kit.framework/Versions/${version}/Resources/Info.plist`]: "list",
      "Kit.framework/Versions/Current": { link: version },
      "Kit.framework/Kit": { link: "Versions/Current/Kit" },
      "Kit.framework/Resources": { link: "Versions/Current/Resources" },
    });
    const { folder, old, fresh, patch } = await versions(bundle("A"), bundle("B"));
    expect(await applyPatchFile(old, patch, old)).toEqual({ isExact: true });
    expect(readTree(old)).toEqual(readTree(fresh));
    expect(`${folder.read("old/Kit.framework/Kit")}`).toBe("code B");
  },
);

test("an update of many files leaves none of the old ones", async () => {
  const tree = (mark) =>
    Object.fromEntries(Array.from({ length: 250 }, (_, index) => [index, `${mark} ${index}`]));
  const { old, fresh, patch } = await versions(tree("old"), tree("new"));
  await applyPatchFile(old, patch, old);
  expect(readTree(old)).toEqual(readTree(fresh));
});
