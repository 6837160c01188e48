// Complete patches, extra files, and what `expect` and `isExact` say.

import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, rmSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { coded } from "../../../../../tests/tools/bytes";
import { hasModes, hasNamedPipes } from "../../../../../tests/tools/system";
import { NEW_TREE, OLD_TREE, readTree, writeTree } from "../../../../../tests/tools/trees";
import { releases } from "../../../../../tests/tools/updates";
import { describePatch } from "../../index";
import { applyPatchFile, createPatchFile } from "../index";

const V1 = { a: "a1", b: "b1", "lib/same": "same", tool: { executable: "#!" } };
const V2 = { ...V1, a: "a2" };
const V3 = { ...V2, b: "b3" };
const refusal = (code, words) => ({ code, message: expect.stringContaining(words) });

async function warningsOf(apply) {
  const warnings = [];
  return { ...(await apply({ onWarning: (message) => warnings.push(message) })), warnings };
}

describe("a complete patch", () => {
  test("carries each sort of change, and describes the same changes as any other", async () => {
    const { app, out, patch, update, tree } = releases({ ...OLD_TREE, idle: {} }, { ...NEW_TREE, idle: {} });
    const [complete, usual] = [await patch(1, 2, true), await patch(1, 2)];
    expect(await applyPatchFile(app, complete, null)).toEqual({ isExact: true });
    expect(await applyPatchFile(app, complete, out)).toEqual({ isExact: true });
    expect(await update(complete)).toEqual({ isExact: true });
    expect(readTree(app)).toEqual(tree(2));
    expect(readTree(out)).toEqual(tree(2));
    const { changes, isComplete } = describePatch(usual, { contents: true });
    expect(isComplete).toBe(false);
    expect(describePatch(complete, { contents: true })).toMatchObject({
      changes,
      isComplete: true,
      // Only its executable bit sets the new `tool` apart.
      needs: hasModes ? ["same"] : ["same", "tool"],
    });
  });

  test.each([
    ["a skipped release", (app) => writeTree(app, V1), '"a" has been changed'],
    ["a missing file", (app) => rmSync(`${app}/lib/same`), '"lib/same" is missing'],
    ["an edited file", (app) => writeTree(app, { "lib/same": "mine" }), '"lib/same" has been changed'],
  ])("refuses %s by name", async (_, spoil, words) => {
    const { app, patch, update } = releases(V2, V3);
    spoil(app);
    const before = readTree(app);
    await expect(update(await patch(1, 2, true))).rejects.toMatchObject(refusal("WRONG_SOURCE", words));
    expect(readTree(app)).toEqual(before);
  });

  test("does not touch the files that stay the same", async () => {
    const { app, patch, update } = releases(V1, V2);
    const inodes = () => ["lib", "lib/same", "tool"].map((path) => statSync(`${app}/${path}`).ino);
    const before = inodes();
    await update(await patch(1, 2, true));
    expect(inodes()).toEqual(before);
  });

  test.skipIf(!hasModes)("gives back a lost executable bit", async () => {
    const { app, patch, update, tree, hash } = releases(V1, V2);
    chmodSync(`${app}/tool`, 0o644);
    await update(await patch(1, 2, true), { expect: await hash(2) });
    expect(readTree(app)).toEqual(tree(2));
    chmodSync(`${app}/tool`, 0o644);
    await update(await patch(1, 2, true), { expect: await hash(2) });
    expect(readTree(app)).toEqual(tree(2));
  });

  test("names the extra paths, unless they are allowed", async () => {
    const { app, out, patch, update, tree, hash } = releases(V1, V2);
    const mine = { "lib/notes": "mine", "cache/deep/file": "mine" };
    writeTree(app, mine);
    const [bytes, strict] = [await patch(1, 2, true), { expect: await hash(2) }];
    const lenient = { ...strict, allowExtraFiles: true };
    for (const [target, code] of [
      [app, "CHECKSUM_MISMATCH"],
      [out, "CHECKSUM_MISMATCH"],
      [null, "WRONG_SOURCE"],
    ])
      await expect(applyPatchFile(app, bytes, target, strict)).rejects.toMatchObject(
        refusal(code, 'holds "cache", "lib/notes".'),
      );
    expect(await applyPatchFile(app, bytes, null, lenient)).toEqual({ isExact: false });
    expect(await applyPatchFile(app, bytes, out, lenient)).toEqual({ isExact: true });
    expect(readTree(out)).toEqual(tree(2));
    expect(await warningsOf((options) => update(bytes, { ...lenient, ...options }))).toEqual({
      isExact: false,
      warnings: [],
    });
    expect(readTree(app)).toMatchObject({ ...tree(2), ...mine });
    await expect(update(bytes, lenient)).rejects.toEqual(coded("ALREADY_APPLIED"));
    await expect(update(bytes, strict)).rejects.toEqual(coded("CHECKSUM_MISMATCH"));
  });

  test("is passed over in a chain if it has been applied", async () => {
    const { app, patch, update, tree } = releases(V1, V2, V3);
    const chain = [await patch(1, 2, true), await patch(2, 3, true)];
    await update(chain[0]);
    await expect(applyPatchFile(app, chain, null)).rejects.toEqual(coded("WRONG_SOURCE"));
    await update(chain);
    expect(readTree(app)).toEqual(tree(3));
  });

  test("makes a whole chain complete", async () => {
    const { app, patch, update, hash } = releases(V1, V2, V3);
    writeTree(app, { log: "mine" });
    await update([await patch(1, 2, true), await patch(2, 3)], {
      expect: await hash(3),
      allowExtraFiles: true,
    });
    expect(readTree(app)).toMatchObject({ a: "a2", b: "b3", log: "mine" });
  });
});

test.skipIf(!hasNamedPipes).each([true, false])(
  "a pipe fails expect by name, where complete is %s",
  async (complete) => {
    const { app, out, patch, update, hash } = releases(V1, V2);
    execFileSync("mkfifo", [`${app}/lib/pipe`]);
    const options = { expect: await hash(2) };
    for (const target of [app, out])
      await expect(applyPatchFile(app, await patch(1, 2, complete), target, options)).rejects.toMatchObject(
        refusal("CHECKSUM_MISMATCH", "lib/pipe"),
      );
    await update(await patch(1, 2, true), { ...options, allowExtraFiles: true });
  },
);

describe("any other patch", () => {
  test.each([
    [{ ".DS_Store": "finder" }, '".DS_Store"'],
    [{ "lib/notes": "twelve bytes" }, '"lib/notes"'],
    [{ "app.log": "log", "lib/__pycache__/x.pyc": "code" }, '"app.log", "lib/__pycache__"'],
  ])("fails expect with the names of the extra paths %j", async (mine, names) => {
    const { app, out, patch, hash } = releases(V1, V2);
    writeTree(app, mine);
    const options = { expect: await hash(2), allowExtraFiles: true };
    for (const target of [app, out]) {
      const error = await applyPatchFile(app, await patch(1, 2), target, options).catch((thrown) => thrown);
      expect(error).toMatchObject(refusal("CHECKSUM_MISMATCH", `holds ${names}.`));
      expect(error.message).toContain("--complete");
    }
  });

  test("says whether the result is exact, and warns if it is not", async () => {
    const { patch, update, reinstall } = releases(V1, V2, V3);
    const bytes = await patch(2, 3);
    expect(await warningsOf((options) => update(bytes, options))).toEqual({
      isExact: false,
      warnings: [expect.stringContaining("belongs to another release")],
    });
    reinstall(2);
    expect(await warningsOf((options) => update(bytes, options))).toEqual({ isExact: true, warnings: [] });
  });

  test.each([
    ["an older release", { a: "a1", b: "b1" }],
    ["a release that lacks a file", { b: "b1" }],
  ])("with expect does not count as applied to %s", async (_, installed) => {
    const { patch, update, hash } = releases(installed, { a: "a2", b: "b2" }, { a: "a2", b: "b1" });
    await expect(update(await patch(2, 3), { expect: await hash(3) })).rejects.toEqual(
      coded("CHECKSUM_MISMATCH"),
    );
  });

  test.skipIf(!hasModes)("fails a check if a listed file has lost its executable bit", async () => {
    const { app, patch } = releases(V1, { ...V1, tool: { executable: "#!2" } });
    chmodSync(`${app}/tool`, 0o644);
    await expect(applyPatchFile(app, await patch(1, 2), null)).rejects.toMatchObject(
      refusal("WRONG_SOURCE", '"tool"'),
    );
  });
});

test("a removed folder that stays for the sake of other files is reported", async () => {
  const { app, patch, update } = releases({ a: "1", "old/deep/code.py": "1" }, { a: "2" });
  writeTree(app, { "old/deep/__pycache__/code.pyc": "cache" });
  const { warnings } = await warningsOf(async (options) => update(await patch(1, 2, true), options));
  expect(warnings).toEqual([expect.stringContaining('"old"')]);
  expect(existsSync(`${app}/old/deep/code.py`)).toBe(false);
});

test.each([
  ["complete", ({ app }) => createPatchFile(app, app, () => {}, { complete: "yes" })],
  ["allowExtraFiles", ({ update }) => update(new Uint8Array(0), { allowExtraFiles: 1 })],
  ["onWarning", ({ update }) => update(new Uint8Array(0), { onWarning: true })],
])("a wrong %s is named", async (name, call) => {
  await expect(call(releases({}))).rejects.toThrow(new RegExp(`^${name} must be`));
});
