import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { noise } from "../../../tests/tools/bytes";
import { ROOT } from "../../../tests/tools/command";
import { folderWith } from "../../../tests/tools/folder";
import { hasFossil } from "../../../tests/tools/fossil";
import { writeTree } from "../../../tests/tools/trees";
import { tablesOf } from "./report/report";
import { entryOf } from "./results";

function bench(folder, line, env = {}) {
  const args = [`${ROOT}apps/bench/dist/main.cjs`, ...line.split(" ")];
  return spawnSync(process.execPath, args, {
    cwd: folder.root,
    encoding: "utf8",
    env: { ...process.env, ...env },
  });
}

describe("--quick", () => {
  const folder = folderWith();
  const results = {};
  beforeAll(() =>
    Object.assign(results, JSON.parse(bench(folder, "--quick --json --svg plot.svg --cache cache").stdout)),
  );

  test("measures each generated set on both backends, with no download", () => {
    expect(results.sets.map(({ name }) => name)).toEqual([
      "messages",
      "zeros",
      "period",
      "records",
      "two-letter",
      "unrelated",
    ]);
    for (const set of results.sets) {
      const [wasm, js] = ["wasm", "js"].map((backend) => entryOf(set, "default", backend));
      expect(js.deltaBytes).toBe(wasm.deltaBytes);
      expect(Math.min(wasm.create.ms, wasm.apply.ms, wasm.firstCreate.ms)).toBeGreaterThan(0);
    }
    const { applyInto, applyPrepared, applyFresh } = entryOf(results.sets[0], "classic", "wasm");
    expect(Math.min(applyInto.ms, applyPrepared.ms, applyFresh.ms)).toBeGreaterThan(0);
    expect(folder.names()).toEqual(["plot.svg"]);
    expect(`${folder.read("plot.svg")}`).toContain(">default (js)</text>");
  });

  test("the report is a summary, to which details and targets can be added", () => {
    const titles = (...extras) => tablesOf(results, ...extras).map(({ title }) => title.split(":")[0]);
    expect(titles(false, false)).toEqual(expect.arrayContaining(["Creating", "Applying", "Small messages"]));
    expect(titles(true, true).filter((title) => !titles(false, false).includes(title))).toEqual([
      ...results.sets.map(({ name }) => name),
      "Targets",
    ]);
  });

  test.skipIf(!hasFossil)("Fossil's C writes as many bytes as classic", () => {
    const [messages] = results.sets;
    expect(entryOf(messages, "Fossil C").deltaBytes).toBe(entryOf(messages, "classic", "wasm").deltaBytes);
  });
});

test("measures the changed files of two folders, and names the peers that are missing", () => {
  const folder = folderWith();
  for (const [name, byte] of [
    ["v1", 1],
    ["v2", 2],
  ]) {
    mkdirSync(folder.path(`${name}/deep`), { recursive: true });
    folder.write(`${name}/deep/changed`, noise(5000).fill(byte, 10, 20));
    folder.write(`${name}/same`, "same");
  }
  const { status, stdout } = bench(folder, "v1 v2 --quick --markdown", { PATH: folder.root });
  expect([status, stdout]).toEqual([0, expect.stringContaining("### yours: 1 pair, 5,000 bytes")]);
  for (const peer of ["fossil", "xdelta3", "zstd", "bsdiff"])
    expect(stdout).toContain(`| ${peer}: not installed |`);
});

test.each(["only-one", "missing missing", "--sets nonsense"])("%s is a one-line error", (line) => {
  expect(bench(folderWith(), line)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^fossildelta-bench: .*\n$/),
  });
});

test("--large takes the command through two sizes", () => {
  const { sets } = JSON.parse(bench(folderWith(), "--large --quick --json").stdout);
  expect(sets.map(({ name, tools }) => [name, tools[0].tool])).toEqual([
    ["2 MiB", "fossildelta"],
    ["20 MiB", "fossildelta"],
  ]);
  for (const { tools, targetBytes } of sets) expect(tools[0].deltaBytes).toBeLessThan(targetBytes / 100);
});

test.skipIf(!hasFossil)("--repository measures our check, clone and commit beside Fossil's", () => {
  expect(bench(folderWith(), "--repository --quick --targets").stdout).toMatch(
    /fossil test-integrity +\d.*fossil clone +\d.*fossil commit +\d.*repo verify: speed/s,
  );
});

describe("--patches", () => {
  test("measures both levels on both backends, which give the same size", () => {
    const { pairs } = JSON.parse(bench(folderWith(), "--patches --quick --sets records --json").stdout);
    const [wasm, js, max] = pairs[0].ours;
    expect([pairs.length, pairs[0].ours.length, js.backend, js.bytes, max.level]).toEqual([
      1,
      4,
      "js",
      wasm.bytes,
      "max",
    ]);
    expect(Math.min(wasm.create.ms, wasm.apply.ms, wasm.apply.peakBytes)).toBeGreaterThan(0);
  });

  test("takes two folders of your own", () => {
    const folder = folderWith();
    writeTree(folder.root, { "a/file": "one", "b/file": "two" });
    expect(bench(folder, "--patches a b").stdout).toMatch(/yours +max \(wasm\) +\d+ /);
  });
});
