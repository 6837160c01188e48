import { existsSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT } from "./tools/command";
import { exec, pack, projectWith, scratchClone } from "./tools/install";
import { notes, SAMPLE } from "./tools/sample-repository";

const LIBRARIES = readdirSync(`${ROOT}packages`)
  .filter((name) => name !== "runtime" && !name.startsWith("."))
  .map((name) => `packages/${name}`);
const tool = (name) => `${ROOT}node_modules/.bin/${name}`;

function expectWorkingCommand(project) {
  project.write("old", "one line of some text\n");
  project.write("new", "one line of some text\nand another\n");
  const command = project.path("node_modules/.bin/fossildelta");
  exec(project.root, command, "create", "old", "new", "-o", "delta");
  expect(exec(project.root, command, "apply", "old", "delta")).toBe(`${project.read("new")}`);
  expect(exec(project.root, command, "repo", "cat", SAMPLE, "v1", "notes.txt")).toBe(notes(0));
}

test.each([...LIBRARIES, "apps/cli", "apps/bench"])("publint passes %s", (path) => {
  expect(exec(ROOT, tool("publint"), "run", pack(path), "--strict")).not.toMatch(/Errors|Warnings/);
});

test.each(LIBRARIES)("attw passes %s", (path) => {
  expect(exec(ROOT, tool("attw"), pack(path))).toContain("No problems found");
});

test("the engine works beside the codec alone, by import and by require, with its types", () => {
  const project = projectWith(pack("packages/codec"), pack("packages/engine"));
  expect(readdirSync(project.path("node_modules")).filter((name) => name[0] !== ".")).toEqual([
    "@fossildelta",
  ]);
  const use = `
    import { applyDelta, createDelta, DeltaError, getBackend } from "@fossildelta/engine";
    import { replaceFile } from "@fossildelta/engine/node";
    import { DeltaError as CodecError } from "@fossildelta/codec";
    const target: number[] = applyDelta([1, 2], createDelta([1, 2], [1, 2, 3]));
    // @ts-expect-error: no such level
    () => createDelta([1], [2], { level: "best" });
    console.log(getBackend(), target.join(), DeltaError === CodecError, typeof replaceFile);`;
  project.write("use.mts", use);
  project.write("use.cts", use);
  exec(project.root, tool("tsc"), "--strict", "--module", "node16", "use.mts", "use.cts");
  for (const args of [["use.mjs"], ["use.cjs"], ["--no-experimental-require-module", "use.cjs"]]) {
    expect(exec(project.root, process.execPath, ...args)).toBe("wasm 1,2,3 true function\n");
  }
});

test("the command's tarball needs no other package of the workspace", () => {
  const project = projectWith(pack("apps/cli"));
  expect(existsSync(project.path("node_modules/@fossildelta/engine"))).toBe(false);
  expectWorkingCommand(project);
});

test("npm installs a working command from a git address", { timeout: 900_000 }, () => {
  expectWorkingCommand(projectWith(`git+${pathToFileURL(scratchClone().root)}`));
});

test("the benchmark runs from its tarball", () => {
  const project = projectWith(pack("apps/bench"));
  expect(
    exec(project.root, project.path("node_modules/.bin/fossildelta-bench"), "--quick", "--sets", "messages"),
  ).toMatch(/CREATING.*fossil-delta.*APPLYING/s);
});

test("the inspector and the repository work from their tarballs", () => {
  const project = projectWith(...LIBRARIES.map(pack));
  const use = `
    const size = require("@fossildelta/inspector").parseDelta("0\\n0;").targetSize;
    console.log(size, require("@fossildelta/repository").openRepository(process.argv[1]).timeline().length);`;
  for (const flags of [[], ["--no-experimental-require-module"]])
    expect(exec(project.root, process.execPath, ...flags, "-e", use, SAMPLE)).toBe("0 9\n");
});

test("patches work from the tarball, by import and by require, with their types", () => {
  const project = projectWith(pack("packages/codec"), pack("packages/patch"));
  const use = `
    import { applyPatch, createPatch, describePatch } from "@fossildelta/patch";
    import { applyPatchFile } from "@fossildelta/patch/node";
    createPatch([1, 2], [1, 2, 3], { level: "max" }).then(async (patch) => {
      console.log((await applyPatch([1, 2], patch)).join(), describePatch(patch).target.size, typeof applyPatchFile);
    });`;
  project.write("use.mts", use);
  project.write("use.cts", use);
  exec(project.root, tool("tsc"), "--strict", "--module", "node16", "use.mts", "use.cts");
  for (const args of [["use.mjs"], ["--no-experimental-require-module", "use.cjs"]])
    expect(exec(project.root, process.execPath, ...args)).toBe("1,2,3 3 function\n");
});
