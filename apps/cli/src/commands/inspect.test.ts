import { createStringDelta } from "@fossildelta/engine";
import { expect, test } from "vitest";
import { latin1 } from "../../../../tests/tools/bytes";
import { hasTerminal, run, runOnTerminal, runUntilOutput, shell } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { hasShell } from "../../../../tests/tools/system";

const files = {
  old: "The quick brown fox jumps over the lazy dog.",
  delta: "H\nA@0,3:red4@F,D7fTN;",
  cut: "H\nA@0,3:red4@",
};
const hostile = "\x1b[2J\x07\u009b31m\u202e\x7f";

test("inspect prints a summary and the segments, with previews", () => {
  const { status, out } = run(folderWith(files), "inspect delta --source old");
  expect(status).toBe(0);
  expect(out).toMatch(/Copied +14 bytes +in 2 copies/);
  expect(out).toMatch(/copy +2 +0 +0 +10 +"The quick "\ninsert +6 +10 +3 +"red"/);
});

test("a damaged delta shows all that parses, then the place and the cause", () => {
  const { status, out, err } = run(folderWith(files), "inspect cut");
  expect([status, err]).toEqual([1, expect.stringContaining("cut: It is cut short")]);
  expect(out).toMatch(/"red"\nAt byte 13 of the delta there is a fault.\n$/);
});

test("--json has a stable shape, for sound and damaged deltas", () => {
  const folder = folderWith({ ...files, binary: latin1("1\n1:\xff3~0000;") });
  expect(JSON.parse(run(folder, "inspect binary --json").out)).toEqual({
    summary: {
      deltaSize: 12,
      targetSize: 1,
      copies: 0,
      inserts: 1,
      copiedBytes: 0,
      insertedBytes: 1,
      overheadBytes: 11,
      minSourceSize: 0,
    },
    problem: null,
    segments: [{ type: "insert", length: 1, targetOffset: 0, deltaOffset: 2, base64: "/w==" }],
  });
  expect(JSON.parse(run(folder, "inspect cut --json").out)).toMatchObject({
    summary: null,
    problem: { cause: "truncated", offset: 13 },
    segments: [{ sourceOffset: 0 }, { text: "red" }],
  });
});

test("diff exits as diff(1) does, and reads without colour", () => {
  const folder = folderWith({
    ...files,
    new: files.old.replace("lazy", "busy"),
    binary: "\0abc",
    other: "\0abd",
  });
  expect(run(folder, "diff old old")).toMatchObject({ status: 0, out: "" });
  expect(run(folder, "diff old missing").status).toBe(2);
  expect(run(folder, "diff old new")).toMatchObject({
    status: 1,
    out: "--- old\n+++ new\n@@ -1 +1 @@\n~ The quick brown fox jumps over the [-lazy-]{+busy+} dog.\n",
  });
  expect(run(folder, "diff old new --chars")).toMatchObject({
    status: 1,
    out: "--- old\n+++ new\n1:36 → 1:36 replaced\n  The quick brown fox jumps over the [-laz-]{+bus+}y dog.\n",
  });
  expect(run(folder, "diff binary other").out).toContain(
    "source 3, target 3 replaced 1 by 1 byte\n  [-63-]{+64+}",
  );
  expect(JSON.parse(run(folder, "diff old new --json").out).changes).toEqual([
    {
      type: "replace",
      source: { start: 35, end: 38, line: 1, column: 36, text: "laz" },
      target: { start: 35, end: 38, line: 1, column: 36, text: "bus" },
    },
  ]);
});

test.each([
  "inspect evil",
  "inspect evil --json",
  "inspect evil --html -",
  "diff old text",
  "diff old text --json",
])("%s lets no control character through", (line) => {
  const { out } = run(folderWith({ ...files, text: hostile, evil: createStringDelta("", hostile) }), line);
  expect(out).toContain("[2J");
  expect(out).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
});

test.skipIf(!hasTerminal)("colour appears on a terminal, unless NO_COLOR is set", () => {
  const folder = folderWith({ ...files, new: "The quick red fox" });
  expect(runOnTerminal(folder, "diff old new").screen).toContain("\x1b[32m");
  expect(runOnTerminal(folder, "diff old new", { NO_COLOR: "1" }).screen).not.toContain("\x1b");
});

test("a damaged delta exits 1 even if the reader leaves", async () => {
  const folder = folderWith({ cut: `~~~~\n${"1@0,".repeat(50_000)}` });
  expect((await runUntilOutput(folder, "inspect cut")).status).toBe(1);
});

test.skipIf(!hasShell)("a damaged delta exits 1 even into a closed pipe", () => {
  expect(
    shell(folderWith({ cut: `~~~~\n${"1@0,".repeat(50_000)}` }), "fossildelta inspect cut | head -1").status,
  ).toBe(1);
});

test.each([
  ["--color old new", {}, true],
  ["old new --color", { NO_COLOR: "1" }, true],
  ["--color=always old new", { FORCE_COLOR: "0" }, true],
  ["--color never old new", { FORCE_COLOR: "1" }, false],
  ["--no-color old new", { FORCE_COLOR: "1" }, false],
  ["--color=auto old new", {}, false],
  ["old new", { FORCE_COLOR: "1" }, true],
  ["old new", { FORCE_COLOR: "0" }, false],
])("diff %s into a pipe, with %j, has colour: %s", (line, env, isColored) => {
  const { status, out } = run(folderWith({ ...files, new: "The quick red fox" }), `diff ${line}`, { env });
  expect([status, out.includes("\x1b[32m")]).toEqual([1, isColored]);
});

test("-U sets the lines of context", () => {
  const folder = folderWith({ old: "a\nb\nc\nd\ne\n", new: "a\nb\nx\nd\ne\n" });
  expect(run(folder, "diff -U1 old new").out).toMatch(
    /@@ -2,3 \+2,3 @@ a\n {2}b\n~ \[-c-\]\{\+x\+\}\n {2}d\n$/,
  );
  expect(run(folder, "diff -U x old new").status).toBe(2);
});

test("inspect --summary gives the figures and any fault, and no segments", () => {
  const folder = folderWith(files);
  expect(run(folder, "inspect delta --summary").out).toMatch(/^Delta .*\nOverhead [^\n]*\n$/s);
  expect(Object.keys(JSON.parse(run(folder, "inspect delta --summary --json").out))).toEqual([
    "summary",
    "problem",
  ]);
  expect(run(folder, "inspect cut --summary")).toMatchObject({
    status: 1,
    err: expect.stringContaining("cut short"),
  });
});
