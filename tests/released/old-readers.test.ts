// An installed app reads its updates with the release that it was shipped with, so that must read what we write now.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { createDelta, DeltaSender } from "../../packages/engine/dist/index.js";
import { createPatch } from "../../packages/patch/dist/index.js";
import { createPatchFile, hashFolder } from "../../packages/patch/dist/node.js";
import { createRepository } from "../../packages/repository/dist/index.js";
import { expectBytes, join, noise, utf8 } from "../tools/bytes";
import { run } from "../tools/command";
import { folderWith } from "../tools/folder";
import { hasRelease, importRelease, releasedCommand } from "../tools/released";
import { NEW_TREE, OLD_TREE, readTree, writeTree } from "../tools/trees";

const DELTA_LEVELS = ["fast", "default", "max", "classic"];
const PATCH_LEVELS = ["default", "max"];

const prose = (edition) =>
  Array.from({ length: 300 }, (_, line) => `Line ${line} é ${line % 50 ? "stays" : edition}\n`).join("");
const BINARY = noise(30_000, 1, 40);
const PAIRS = {
  text: [utf8(prose("one")), utf8(prose("two"))],
  binary: [
    BINARY,
    join(BINARY.subarray(20_000), noise(500, 2), noise(500, 3, 4), BINARY.subarray(0, 15_000)),
  ],
  "an empty source": [utf8(""), utf8(prose("one"))],
  "an empty target": [BINARY, utf8("")],
};
const casesAt = (levels) => levels.flatMap((level) => Object.keys(PAIRS).map((kind) => [kind, level]));

/** Other systems may lack links, and may refuse a name that is not UTF-8 or that changes only in case. */
const forThisSystem = (tree) =>
  Object.fromEntries(
    Object.entries(tree).filter(
      ([name, content]) =>
        process.platform === "linux" || (typeof content === "string" && !/^case$|\xff/i.test(name)),
    ),
  );

function folderWithVersions() {
  const folder = folderWith();
  writeTree(folder.path("old"), forThisSystem(OLD_TREE));
  writeTree(folder.path("new"), forThisSystem(NEW_TREE));
  return folder;
}

const runReleased = (folder, line) =>
  execFileSync(process.execPath, [releasedCommand(), ...line.split(" ")], {
    cwd: folder.root,
    stdio: "pipe",
  });

describe.skipIf(!hasRelease)("the release fa1637f", () => {
  let engine, patches, patchFiles, repositories;
  beforeAll(async () => {
    engine = await importRelease("@fossildelta/engine");
    patches = await importRelease("@fossildelta/patch");
    patchFiles = await importRelease("@fossildelta/patch/node");
    repositories = await importRelease("@fossildelta/repository");
  });

  test("is other code than today's", () => {
    expect(engine.createDelta).not.toBe(createDelta);
  });

  test.each(casesAt(DELTA_LEVELS))("applies today's delta for %s at the level %s", (kind, level) => {
    const [source, target] = PAIRS[kind];
    expectBytes(engine.applyDelta(source, createDelta(source, target, { level })), target);
  });

  test.each(casesAt(PATCH_LEVELS))("applies today's patch for %s at the level %s", async (kind, level) => {
    const [source, target] = PAIRS[kind];
    expectBytes(await patches.applyPatch(source, await createPatch(source, target, { level })), target);
  });

  test.each(["delta", "patch"])("applies, as a command, the %s that today's command writes", (format) => {
    const [source, target] = PAIRS.text;
    const folder = folderWith({ source, target });
    run(folder, `create source target --format ${format} -o update`);
    expectBytes(runReleased(folder, "apply source update"), target);
  });

  test.each(PATCH_LEVELS)("updates a folder to today's hash with a patch at the level %s", async (level) => {
    const folder = folderWithVersions();
    const [old, next, patch] = ["old", "new", "patch"].map(folder.path);
    await createPatchFile(old, next, patch, { level });
    await patchFiles.applyPatchFile(old, patch, old, { expect: `sha256:${(await hashFolder(next)).sha256}` });
    expect(readTree(old)).toEqual(readTree(next));
  });

  test("checks and applies a complete patch, and refuses it if an unchanged file is missing", async () => {
    const folder = folderWithVersions();
    const [old, next, patch, made] = ["old", "new", "patch", "made"].map(folder.path);
    for (const root of [old, next])
      writeTree(root, forThisSystem({ "idle/file": "idle", void: {}, way: { link: "idle" } }));
    await createPatchFile(old, next, patch, { complete: true });
    await patchFiles.applyPatchFile(old, patch, null);
    await patchFiles.applyPatchFile(old, patch, made);
    rmSync(`${old}/idle/file`);
    await expect(patchFiles.applyPatchFile(old, patch, old)).rejects.toThrow('"idle/file" is missing');
    writeTree(old, { "idle/file": "idle" });
    await patchFiles.applyPatchFile(old, patch, old, { expect: `sha256:${(await hashFolder(next)).sha256}` });
    expect(readTree(old)).toEqual(readTree(next));
    expect(readTree(made)).toEqual(readTree(next));
  });

  test.each(PATCH_LEVELS)("writes, as a command, a new folder from a patch at the level %s", (level) => {
    const folder = folderWithVersions();
    run(folder, `create old new --level ${level} -o patch`);
    runReleased(folder, "apply old patch -o made");
    expect(readTree(folder.path("made"))).toEqual(readTree(folder.path("new")));
  });

  describe.each([
    ["strings", (text) => text],
    ["bytes", utf8],
  ])("with states that are %s", (_, stateOf) => {
    const states = [prose("one"), prose("two"), "short", prose("three")].map(stateOf);

    test("follows today's sender", () => {
      const [sender, receiver] = [new DeltaSender(), new engine.DeltaReceiver()];
      expect(states.map((state) => receiver.receive(sender.update(state)))).toEqual(states);
    });

    test("joins today's sender at a snapshot", () => {
      const [sender, receiver] = [new DeltaSender(), new engine.DeltaReceiver()];
      sender.update(states[0]);
      expect(receiver.receive(sender.snapshot())).toEqual(states[0]);
      expect(receiver.receive(sender.update(states[1]))).toEqual(states[1]);
    });
  });

  test("reads and verifies today's repository", () => {
    const path = folderWith().path("notes.fossil");
    const written = createRepository(path, { user: "ada" });
    const tool = { content: "#!/bin/sh\n", mode: "executable" };
    written.commit({ files: { notes: prose("one"), tool }, comment: "One", tags: ["v1"] });
    written.commit({ files: { notes: prose("two"), tool: null }, comment: "Two", branch: "side" });
    const [timeline, checkin] = [written.timeline(), written.readCheckin("v1")];
    written.close();
    const repository = repositories.openRepository(path);
    expect(repository.timeline()).toEqual(timeline);
    expect(repository.readCheckin("v1")).toEqual(checkin);
    expectBytes(repository.readFile("v1", "notes"), utf8(prose("one")));
    expectBytes(repository.readFile("side", "notes"), utf8(prose("two")));
    expect(repository.verify({ rCards: true }).faults).toEqual([]);
    repository.close();
  });
});
