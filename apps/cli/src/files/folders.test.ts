import { createHash } from "node:crypto";
import { existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { applyPatchFile } from "@fossildelta/patch/node";
import { describe, expect, test } from "vitest";
import { ROOT, run } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { hasFreeNames, hasSignals, IS_WINDOWS } from "../../../../tests/tools/system";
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
    env: {
      ...process.env,
      ...env,
      NODE_OPTIONS: `--require ${JSON.stringify(`${ROOT}tests/tools/stop-at-step.cjs`)}`,
    },
  });

function traceOf(line) {
  const folder = app();
  expect(watched(folder, line, { TRACE: "trace" }).status).toBe(0);
  return JSON.parse(folder.read("trace")).map((call) => call.map((path) => path.replaceAll("\\", "/")));
}

test("create, apply, verify and inspect take folders", () => {
  const folder = app();
  for (const line of ["apply app/ patch -o out/", "verify app patch out"])
    expect(run(folder, line)).toMatchObject({ status: 0, err: "" });
  expect(run(folder, "apply app - --in-place", { input: patch })).toMatchObject({ status: 0, err: "" });
  expect(run(folder, "inspect patch").out).toContain("renamed  moved -> new/place/moved\n");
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
  ["apply app empty --in-place", 1, "cut short"],
  ["apply app page --in-place", 1, "page: This is not a patch. It looks like a web page"],
  ["apply app packed --in-place", 1, "packed: This is not a patch. It is compressed with gzip"],
  ["inspect page --source app", 1, "page: This is not a patch"],
  ["verify app page", 1, "page: This is not a patch"],
  ["apply app delta --in-place", 2, "app: is a directory"],
  ["create empty page --complete", 2, "--complete is for a patch"],
  ["hash nope", 2, "nope: no such file"],
  ["create app app --format delta", 2, "is a directory"],
])("%s exits %d and says why", (line, status, message) => {
  const folder = app();
  writeTree(folder.root, {
    empty: "",
    page: "<!doctype html>Not found",
    packed: gzipSync(patch),
    delta: "0\n0;",
  });
  expect(run(folder, line)).toMatchObject({ status, out: "", err: expect.stringContaining(message) });
});

test("-o with the old folder's own name updates it in place, and warns of no copies", () => {
  const folder = app();
  expect(run(folder, "apply app patch -f -o ./app/")).toMatchObject({ status: 0, err: "" });
  expect(readTree(folder.path("app"))).toEqual(after);
});

test.skipIf(!hasFreeNames)("inspect keeps a name's control characters from the terminal", () => {
  const folder = folderWith();
  writeTree(folder.root, { a: {}, "b/\x1b[2J\n": "" });
  expect(run(folder, "inspect -", { input: run(folder, "create a b").bytes }).out).toContain(
    "added    \\u001b[2J\\u000a\n",
  );
});

test("hash prints what --expect takes, for a file and for a folder", () => {
  const folder = app();
  const sha256 = createHash("sha256").update(patch).digest("hex");
  expect(run(folder, "hash patch").out).toBe(`sha256:${sha256}\n`);
  expect(run(folder, "hash -", { input: patch }).out).toBe(`sha256:${sha256}\n`);
  const { out } = run(versions, "hash v2");
  expect(run(folder, `apply app patch --in-place --expect ${out.trim()}`)).toMatchObject({
    status: 0,
    err: "",
  });
  expect(run(folder, "hash app").out).toBe(out);
});

test("a complete patch allows extra files in apply and in verify", () => {
  const folder = app();
  folder.write("complete", run(versions, "create v1 v2 --complete").bytes);
  writeTree(folder.root, { "app/.DS_Store": "mine", "other/.DS_Store": "mine" });
  writeTree(folder.path("other"), NEW_TREE);
  const strict = `--expect ${run(versions, "hash v2").out.trim()}`;
  expect(run(folder, "inspect complete").out).toContain("It is complete");
  for (const line of [`verify app complete other ${strict}`, `apply app complete --in-place ${strict}`]) {
    expect(run(folder, line)).toMatchObject({ status: 1, err: expect.stringContaining('".DS_Store"') });
    expect(run(folder, `${line} --allow-extra-files`)).toMatchObject({ status: 0, err: "" });
  }
  expect(readTree(folder.path("app"))).toEqual({ ...after, ".DS_Store": "mine" });
});

test("inspect shows the unchanged files that a patch needs", () => {
  const folder = folderWith();
  writeTree(folder.root, {
    "a/used": "text",
    "a/idle": "other",
    "b/used": "text",
    "b/idle": "other",
    "b/copy": "text",
  });
  run(folder, "create a b -o patch");
  expect(run(folder, "inspect patch").out).toMatch(/\nadded +copy\nneeds +used\n$/);
  expect(JSON.parse(run(folder, "inspect patch --json").out).needs).toEqual(["used"]);
});

test.each([
  ["a result that is not the target", { "app/mine": "" }, "app is not exactly the patch's target"],
  ["a removed folder that stays", { "app/gone/__pycache__/x": "" }, 'removes "gone", which stays'],
])("%s gives a warning, unless the command is quiet", (_, extra, warning) => {
  for (const [flags, err] of [
    ["--in-place", expect.stringContaining(warning)],
    ["--in-place -q", ""],
  ]) {
    const folder = app();
    writeTree(folder.root, extra);
    expect(run(folder, `apply app patch ${flags}`)).toMatchObject({ status: 0, err });
  }
});

test("an update succeeds from within a folder that it removes", () => {
  const folder = app();
  const { status } = run({ root: folder.path("app/gone") }, "apply .. ../../patch --in-place");
  expect(status).toBe(0);
  expect(readTree(folder.path("app"))).toMatchObject(after);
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
        if (FAULT === "SIGKILL") expect(status).toBe(hasSignals ? null : 1);
        else if (result === "app" && status !== 0) expect(readTree(folder.path("app"))).toEqual(before);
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

  test.skipIf(IS_WINDOWS)(
    "flushes what each step relies on, so that a power cut is no worse than SIGKILL",
    () => {
      const unflushed = new Set();
      const barriers = [];
      // The search for mount points tries a rename that cannot succeed.
      for (const [call, path, to] of traceOf(line).filter(([, , to]) => !to.endsWith(".tmp"))) {
        const isBarrier = /\/(journal|finished|out)$/.test(to);
        // What the work folder itself lists matters only once there is a journal, and what a removed folder listed never does.
        const matters = (name) =>
          !/\.fossildelta-\w+$/.test(name) &&
          !(name.includes("/.fossildelta-") && barriers.length > 0) &&
          !(to.endsWith("/out") && (name === dirname(to) || name === dirname(path)));
        if (isBarrier) barriers.push([...unflushed].filter(matters));
        if (call === "fsync" || call === "rmdir") unflushed.delete(path);
        if (call === "writeFile" && !/\/built$/.test(path)) unflushed.add(path);
        if (call === "rename" && unflushed.delete(path)) unflushed.add(to);
        if (["rename", "link", "mkdir", "unlink", "rmdir", "open"].includes(call))
          unflushed.add(dirname(to || path));
      }
      expect(barriers).toEqual(result === "out" ? [[]] : [[], []]);
    },
  );
});

test("a file that is edited after a killed update is not overwritten by the second run", () => {
  const folder = app();
  watched(folder, "apply app patch --in-place", { ENDING: "app/lib/edited", FAULT: "SIGKILL" });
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
