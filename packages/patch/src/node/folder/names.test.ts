// Names that differ only in case or in Unicode form, on a disk that takes them for the same, as that of a Mac does.

import { afterEach, describe, expect, test, vi } from "vitest";
import { coded } from "../../../../../tests/tools/bytes";
import { tellsCaseApart } from "../../../../../tests/tools/system";
import { readTree, writeTree } from "../../../../../tests/tools/trees";
import { disk, resetDisk } from "../../../../../tests/tools/unsteady-disk";
import { callNumber, killed, releases, WORK } from "../../../../../tests/tools/updates";
import { applyPatchFile } from "../index";

vi.mock("node:fs", async (original) =>
  (await import("../../../../../tests/tools/unsteady-disk")).intercepted(await original()),
);
afterEach(resetDisk);

const raw = (name) => Buffer.from(name).toString("latin1");

// The releases are laid out on a disk that tells the names apart.
describe.skipIf(!tellsCaseApart).each([
  ["case", "lib", "Lib"],
  ["Unicode form", raw("caf\u00e9"), raw("cafe\u0301")],
])("names that differ in %s", (_, one, other) => {
  async function prepared(complete, ...trees) {
    const world = releases(...trees);
    const chain = [];
    for (let from = 1; from < trees.length; from++) chain.push(await world.patch(from, from + 1, complete));
    const options = { expect: await world.hash(trees.length) };
    disk.foldsNames = true;
    return { ...world, chain, options, target: world.tree(trees.length) };
  }

  describe.each([false, true])("where complete is %s", (complete) => {
    test.each([
      [
        "a folder is renamed",
        { [`${one}/a`]: "a", [`${one}/b`]: "1" },
        { [`${other}/a`]: "a", [`${other}/b`]: "2" },
      ],
      ["a file is renamed", { [one]: "a" }, { [other]: "a" }],
      ["a folder becomes a file", { [`${one}/a`]: "a" }, { [other]: "b" }],
      ["a file becomes a folder", { [one]: "a" }, { [`${other}/a`]: "b" }],
      [
        "a chain removes one and later adds the other",
        { [one]: "a", x: "1" },
        { x: "2" },
        { [other]: "b", x: "2" },
      ],
    ])("%s", async (_, ...trees) => {
      const { app, out, chain, options, target, update } = await prepared(complete, ...trees);
      await applyPatchFile(app, chain, out, options);
      await update(chain, options);
      expect(readTree(app)).toEqual(target);
      expect(readTree(out)).toEqual(target);
      await expect(update(chain, options)).rejects.toEqual(coded("ALREADY_APPLIED"));
    });

    test.each([
      ["beside an old folder", { [`${one}/a`]: "a" }, { [`${one}/a`]: "a", [`${other}/b`]: "b" }],
      ["beside a new folder", { x: "x" }, { [`${one}/a`]: "a", [`${other}/b`]: "b" }],
      ["beside a new file", { x: "x" }, { [one]: "a", [other]: "b" }],
    ])("a twin %s is refused before any change", async (_, ...trees) => {
      const { app, out, chain, options } = await prepared(complete, ...trees);
      const before = readTree(app);
      for (const target of [app, out])
        await expect(applyPatchFile(app, chain, target, options)).rejects.toEqual(coded("UNSAFE_PATH"));
      expect(readTree(app)).toEqual(before);
    });
  });

  test("a renamed folder takes the user's files along, whenever the update is killed", async () => {
    const { app, chain, update, target, reinstall } = await prepared(
      true,
      { [`${one}/a`]: "1" },
      { [`${other}/a`]: "2" },
    );
    for (let [step, isDead] = [1, true]; isDead; step++) {
      reinstall(1);
      writeTree(app, { [`${one}/mine`]: "mine" });
      isDead = await killed(`${app}/${WORK}`, () => update(chain), callNumber(step));
      if (isDead) await update(chain);
      expect(readTree(app), `step ${step}`).toEqual({ ...target, [`${other}/mine`]: "mine" });
    }
  });
});
