import { existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { applyPatchFile } from "@fossildelta/patch/node";
import { describe, expect, test } from "vitest";
import { ROOT, run, shell } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { NEW_TREE, OLD_TREE, readTree, writeTree } from "../../../../tests/tools/trees";

const versions = folderWith();
const [before, after] = [OLD_TREE, NEW_TREE].map((tree, index) =>
  readTree(writeTree(versions.path(`v${index + 1}`), tree)),
);
const patch = run(versions, "create v1 v2").bytes;

function app() {
  const folder = folderWith({ patch });
  writeTree(folder.path("app"), OLD_TREE);
  return folder;
}

const watched = (folder, line, env) =>
  run(folder, line, {
    env: { ...process.env, ...env, NODE_OPTIONS: `--require "${ROOT}tests/tools/stop-at-step.cjs"` },
  });

function traceOf(line) {
  const folder = app();
  expect(watched(folder, line, { TRACE: "trace" }).status).toBe(0);
  return JSON.parse(folder.read("trace"));
}

test("create, apply, verify and inspect take folders", () => {
  const folder = app();
  const script = `fossildelta apply app/ patch -o out/ && fossildelta verify app patch out &&
    cat patch | fossildelta apply app - --in-place && fossildelta inspect patch`;
  expect(shell(folder, script)).toMatchObject({
    status: 0,
    err: "",
    out: expect.stringContaining("renamed  moved -> new/place/moved\n"),
  });
  expect([readTree(folder.path("app")), readTree(folder.path("out"))]).toEqual([after, after]);
  expect(JSON.parse(run(folder, "inspect patch --json").out).changes).toContainEqual({
    change: "added",
    path: "empty",
    type: "folder",
  });
});

test.each([
  ["apply app patch", 2, "needs -o NEW_FOLDER or --in-place"],
  ["apply app patch -o app", 2, "already exists"],
  ["apply patch patch", 1, "for a folder"],
  ["verify app patch app", 1, "app: differs from the patch's target"],
  ["create app nope", 2, "nope: no such file"],
  ["apply app /dev/null --in-place", 1, "cut short"],
  ["create app app --format delta", 2, "is a directory"],
])("%s exits %d and says why", (line, status, message) => {
  expect(run(app(), line)).toMatchObject({ status, out: "", err: expect.stringContaining(message) });
});

test("-o with the old folder's own name updates it in place, and warns of no copies", () => {
  const folder = app();
  expect(run(folder, "apply app patch -f -o ./app/")).toMatchObject({ status: 0, err: "" });
  expect(readTree(folder.path("app"))).toEqual(after);
});

test("inspect keeps a name's control characters from the terminal", () => {
  const folder = folderWith();
  writeTree(folder.root, { a: {}, "b/\x1b[2J\n": "" });
  expect(shell(folder, "fossildelta create a b | fossildelta inspect -").out).toContain(
    "added    \\u001b[2J\\u000a\n",
  );
});

describe.each([
  ["--in-place", "app"],
  ["-o out", "out"],
])("apply %s", (flags, result) => {
  const line = `apply app patch ${flags}`;

  test.each(["SIGKILL", "ENOSPC"])(
    "is finished by a second run after %s at any step",
    { timeout: 600_000 },
    async (FAULT) => {
      const steps = traceOf(line).length;
      expect(steps).toBeGreaterThan(50);
      for (let step = 1; step <= steps; step++) {
        const folder = app();
        const { status } = watched(folder, line, { STEP: step, FAULT });
        const isWhole = () =>
          existsSync(folder.path(result)) &&
          expect.objectContaining(after).asymmetricMatch(readTree(folder.path(result)));
        if (result === "out")
          expect([readTree(folder.path("app")), existsSync(folder.path("out"))]).toEqual([before, isWhole()]);
        if (FAULT === "SIGKILL") expect(status).toBe(null);
        // A run that fails only in tidying up has done the update.
        const wasDone = FAULT === "ENOSPC" && isWhole();
        await applyPatchFile(folder.path("app"), patch, folder.path(result)).catch((error) =>
          expect([step, wasDone], error.message).toEqual([step, true]),
        );
        expect([step, readTree(folder.path(result)), folder.names()]).toEqual([
          step,
          after,
          [...new Set(["app", result, "patch"])],
        ]);
        rmSync(folder.root, { recursive: true });
      }
    },
  );

  test("flushes what each step relies on, so that a power cut is no worse than SIGKILL", () => {
    const unflushed = new Set();
    const barriers = [];
    for (const [call, path, to] of traceOf(line)) {
      const isBarrier = /\/(removing|adding|done|out)$/.test(to);
      // What the work folder itself lists matters only once there is a journal, and what a removed folder listed never does.
      const matters = (name) =>
        !/\.fossildelta-\w+$/.test(name) &&
        !(name.includes("/.fossildelta-") && barriers.length > 0) &&
        !(to.endsWith("/out") && name === dirname(to));
      if (isBarrier) barriers.push([...unflushed].filter(matters));
      if (call === "fsync" || call === "rmdir") unflushed.delete(path);
      if (call === "writeFile" && !/\/(lock-|built)/.test(path)) unflushed.add(path);
      if (call === "rename" && unflushed.delete(path)) unflushed.add(to);
      if (["rename", "mkdir", "unlink", "rmdir", "open"].includes(call)) unflushed.add(dirname(to || path));
    }
    expect(barriers).toEqual(result === "out" ? [[]] : [[], [], []]);
  });
});

test("a file that is edited after a killed update is not overwritten by the second run", () => {
  const folder = app();
  const STEP = traceOf("apply app patch --in-place").findIndex(([, , to]) => to.endsWith("/adding")) + 1;
  watched(folder, "apply app patch --in-place", { STEP, FAULT: "SIGKILL" });
  writeTree(folder.path("app"), { "lib/edited": "my own words" });
  expect(run(folder, "apply app patch --in-place")).toMatchObject({
    status: 1,
    err: expect.stringContaining('"lib/edited" has been changed'),
  });
  expect(`${folder.read("app/lib/edited")}`).toBe("my own words");
  rmSync(folder.path("app/lib/edited"));
  expect([run(folder, "apply app patch --in-place").status, readTree(folder.path("app"))]).toEqual([
    0,
    after,
  ]);
});
