// Threads, as the built packages start them.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { applyPatch, createPatch } from "../packages/patch/dist/index.js";
import { applyPatchFile, createPatchFile } from "../packages/patch/dist/node.js";
import { coded, expectBytes, noise } from "./tools/bytes";
import { ROOT, run, shell } from "./tools/command";
import { folderWith } from "./tools/folder";
import { pack, projectWith } from "./tools/install";
import { largePair } from "./tools/large-pair";
import { framed, payloadOf } from "./tools/patch-frames";
import { hasRelease, importRelease } from "./tools/released";
import { hasProc, hasShell } from "./tools/system";
import { hasWine, runNode, windowsPath } from "./tools/wine";

const [SOURCE, TARGET] = largePair();
const SPANS = 3;
/** Makes a process say how many threads it has started. */
const COUNTER = `let started = 0;
process.on("worker", () => started++).on("exit", () => console.log("threads", started));`;
const folder = folderWith({ old: SOURCE, new: TARGET, "count.cjs": COUNTER });
const [OLD, NEW, OUT] = ["old", "new", "out"].map(folder.path);
const PATCH = await createPatch(SOURCE, TARGET);
folder.write("patch", PATCH);

/** Runs `act`, and returns the number of threads that it has started. All of them must have ended. */
async function threadsOf(act) {
  const threads = [];
  const note = (thread) => threads.push(thread);
  process.on("worker", note);
  try {
    await act(threads);
  } finally {
    process.off("worker", note);
  }
  expect(threads.filter(({ threadId }) => threadId !== -1)).toEqual([]);
  return threads.length;
}

test.each([
  [1, 0],
  [2, 2],
  [64, SPANS],
])("threads: %d starts %d, and gives the same patch and target", async (threads, started) => {
  const seen = [];
  const onProgress = ({ done }) => seen.push(done);
  expect(await threadsOf(() => createPatchFile(OLD, NEW, OUT, { threads, onProgress }))).toBe(started);
  expectBytes(folder.read("out"), PATCH);
  expect(seen).toEqual(seen.toSorted((left, right) => left - right));
  expect(seen.at(-1)).toBe(TARGET.length);
  expect(await threadsOf(() => applyPatchFile(OLD, PATCH, OUT, { threads }))).toBe(started);
  expectBytes(folder.read("out"), TARGET);
});

test("by default no more threads start than there are cores", async () => {
  const cores = availableParallelism();
  expect(await threadsOf(() => applyPatchFile(OLD, PATCH, null))).toBe(
    cores > 1 ? Math.min(cores, SPANS) : 0,
  );
});

test("small inputs start no thread", async () => {
  const [source, target] = [SOURCE, TARGET].map((bytes) => bytes.subarray(0, 8 << 20));
  const started = await threadsOf(async () => {
    await createPatchFile(source, target, OUT, { threads: 4 });
    await applyPatchFile(source, OUT, null, { threads: 4 });
  });
  expect(started).toBe(0);
});

test("a folder is patched on threads", async () => {
  for (const [name, bytes] of Object.entries({ before: SOURCE, after: TARGET })) {
    mkdirSync(folder.path(name));
    folder.write(`${name}/first`, bytes.subarray(0, 1 << 24));
    folder.write(`${name}/second`, bytes.subarray(1 << 24));
  }
  const [before, after] = ["before", "after"].map(folder.path);
  expect(await threadsOf(() => createPatchFile(before, after, OUT, { threads: 2 }))).toBe(2);
  expect(await threadsOf(() => applyPatchFile(before, OUT, before, { threads: 2 }))).toBe(2);
  expectBytes(Buffer.concat([folder.read("before/first"), folder.read("before/second")]), TARGET);
});

test("a folder of very many paths is applied without threads, which would take its memory", async () => {
  const [before, after] = ["few", "many"].map(folder.path);
  for (const [name, bytes] of Object.entries({ few: SOURCE, many: TARGET })) {
    mkdirSync(folder.path(name));
    folder.write(`${name}/program`, bytes);
  }
  for (let index = 0; index < 15_000; index++) folder.write(`many/${index}`, "");
  await createPatchFile(before, after, OUT);
  expect(await threadsOf(() => applyPatchFile(before, OUT, null, { threads: 2 }))).toBe(0);
});

test.each([
  [0, RangeError],
  [1.5, RangeError],
  [Infinity, RangeError],
  ["2", TypeError],
  [null, TypeError],
])("threads: %j is refused", async (threads, kind) => {
  await expect(createPatchFile([1], [2], OUT, { threads })).rejects.toThrow(kind);
  await expect(applyPatchFile(OLD, PATCH, null, { threads })).rejects.toThrow(kind);
});

describe("a failure ends all threads and writes nothing", () => {
  const calls = {
    creating: (options) => createPatchFile(OLD, NEW, folder.path("never"), options),
    applying: (options) => applyPatchFile(OLD, PATCH, folder.path("never"), options),
  };

  async function expectFailure(act, error) {
    const names = folder.names();
    expect(await threadsOf((threads) => expect(act(threads)).rejects.toEqual(error))).toBe(2);
    expect(folder.names()).toEqual(names);
  }

  test.each(Object.keys(calls))("an abort while %s", async (name) => {
    const stopper = new AbortController();
    const onProgress = ({ done }) => done > 0 && stopper.abort("enough");
    await expectFailure(() => calls[name]({ threads: 2, signal: stopper.signal, onProgress }), "enough");
  });

  test.each(Object.keys(calls))("a thread that is ended while %s", async (name) => {
    const act = (threads) =>
      calls[name]({ threads: 2, onProgress: ({ done }) => done > 0 && threads[0].terminate() });
    await expectFailure(act, new Error("A thread ended with the code 1."));
  });

  test("damage behind intact frames gives the error that it gives without threads", async () => {
    const codes = new Set();
    for (let eighth = 1; eighth < 8; eighth++) {
      const payload = payloadOf(PATCH);
      payload[(payload.length * eighth) >> 3] ^= 0x55;
      const apply = (threads) => applyPatchFile(OLD, framed(payload), folder.path("never"), { threads });
      const { code } = await apply(1).catch((error) => error);
      await expectFailure(() => apply(2), coded(code));
      codes.add(code);
    }
    expect(codes).toContain("PATCH_DAMAGED");
  });

  test("a patch that is cut short", async () => {
    const act = () => applyPatchFile(OLD, PATCH.subarray(0, -2000), folder.path("never"), { threads: 2 });
    await expectFailure(act, coded("TRUNCATED"));
  });
});

describe.skipIf(!hasRelease)("with the release fa1637f", () => {
  let release;
  beforeAll(async () => {
    release = await importRelease("@fossildelta/patch");
  });

  test("it applies a patch of independent windows", async () => {
    expectBytes(await release.applyPatch(SOURCE, PATCH), TARGET);
  });

  test("each applies the other's windows that copy from the one before", async () => {
    const target = TARGET.slice();
    for (let offset = 1 << 19; offset < target.length; offset += 2 << 20)
      target.set(noise(200_000, 2), offset);
    const ours = await createPatch(SOURCE, target);
    expect(ours.length).toBeLessThan(PATCH.length + 210_000);
    expectBytes(await release.applyPatch(SOURCE, ours), target);
    expectBytes(await applyPatch(SOURCE, ours), target);
    for (const patch of [ours, await release.createPatch(SOURCE, target)]) {
      expect(await threadsOf(() => applyPatchFile(OLD, patch, OUT, { threads: 2 }))).toBe(2);
      expectBytes(folder.read("out"), target);
    }
  });
});

describe("a program", () => {
  const bundle = (format, name) =>
    buildSync({
      stdin: {
        contents: `import { applyPatchFile } from "@fossildelta/patch/node";
          applyPatchFile("old", "patch", "out", { threads: 2 }).then(() => console.log("done"));`,
        resolveDir: `${ROOT}apps/cli`,
      },
      bundle: true,
      minify: true,
      platform: "node",
      format,
      outfile: folder.path(name),
    });

  function outputOf(...args) {
    folder.write("out", "");
    const result = spawnSync(process.execPath, ["-r", "./count.cjs", ...args], { cwd: folder.root });
    expect(result.status, `${result.stderr}`).toBe(0);
    expectBytes(folder.read("out"), TARGET);
    return `${result.stdout}`;
  }

  test.each([
    ["cjs", "bundle.cjs"],
    ["esm", "bundle.mjs"],
  ])("starts threads from a bundle in the format %s", (format, name) => {
    bundle(format, name);
    expect(outputOf(name)).toBe("done\nthreads 2\n");
  });

  test.each([
    ["throws", "class { constructor() { throw new Error(); } }", 0],
    [
      "fails later",
      'class extends threads.Worker { constructor(_, options) { super("throw 1", options); } }',
      2,
    ],
  ])("does without threads if starting one %s", (_, worker, started) => {
    bundle("cjs", "bundle.cjs");
    folder.write("break.cjs", `const threads = require("node:worker_threads"); threads.Worker = ${worker};`);
    expect(outputOf("-r", "./break.cjs", "bundle.cjs")).toBe(`done\nthreads ${started}\n`);
  });
});

describe("the command", () => {
  const LINES = [
    "create old new --format patch -o packed -f",
    "apply old packed -o out -f",
    "verify old packed new",
  ];
  let project;
  beforeAll(() => {
    project = projectWith(pack("apps/cli"));
  });

  function expectThreads(start, spell) {
    const main = spell(project.path("node_modules/@fossildelta/cli/dist/main.cjs"));
    folder.write("out", "");
    for (const line of LINES) {
      const args = ["-r", "./count.cjs", main, ...line.split(" "), "--threads", "2"];
      const result = start(args, { cwd: folder.root });
      expect(result.status, `${result.stderr}`).toBe(0);
      expect(`${result.stdout}`).toMatch(/^threads 2$/m);
    }
    expectBytes(folder.read("packed"), PATCH);
    expectBytes(folder.read("out"), TARGET);
  }

  test("starts threads once it is packed", () => {
    expectThreads((args, options) => spawnSync(process.execPath, args, options), String);
  });

  test.skipIf(!hasWine)("starts threads on Windows", () => expectThreads(runNode, windowsPath));

  test.skipIf(!hasShell || !hasProc).each(["-v", "-d"])("starts none under ulimit %s", (flag) => {
    const line = `ulimit ${flag} 16000000; NODE_OPTIONS='-r ./count.cjs' fossildelta verify old patch --threads 4 -q`;
    expect(shell(folder, line)).toMatchObject({ status: 0, out: "threads 0\n" });
  });

  test.each(["0", "two", "1.5"])("refuses --threads %s", (count) => {
    const { status, err } = run(folder, `verify old patch --threads ${count}`);
    expect(status).toBe(2);
    expect(err).toContain("Give a whole number from 1 up.");
  });
});
