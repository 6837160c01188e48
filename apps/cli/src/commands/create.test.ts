import { isUtf8 } from "node:buffer";
import { expect, test } from "vitest";
import { expectBytes, noise } from "../../../../tests/tools/bytes";
import { hasTerminal, run, runOnTerminal, runUntilOutput, shell } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { fossilDelta, hasFossil } from "../../../../tests/tools/fossil";
import { hasShell } from "../../../../tests/tools/system";

const order = (mark) => `{"status":"the order is now marked as ${mark} and waits for the courier"}`;
const files = { old: order("🟢"), new: order("🔴"), binary: noise(300_000) };

test("a delta between UTF-8 files is text, unless --binary or classic is asked for", () => {
  const folder = folderWith(files);
  const lines = ["create old new", "create old new --binary", "create old new --level classic"];
  expect(lines.map((line) => isUtf8(run(folder, line).bytes))).toEqual([true, false, false]);
});

test.skipIf(!hasFossil)("fossil applies the delta", () => {
  const folder = folderWith(files);
  expectBytes(fossilDelta("apply", files.old, run(folder, "create old binary").bytes), files.binary);
});

test("either file may be standard input", () => {
  const folder = folderWith(files);
  const { out } = run(folder, "create old new");
  expect(run(folder, "create - new", { input: files.old }).out).toBe(out);
  expect(run(folder, "create old -", { input: files.new }).out).toBe(out);
});

test.skipIf(!hasShell)("a file may be a shell's pipe, and standard input a file", () => {
  const folder = folderWith(files);
  expect(shell(folder, "fossildelta create <(cat old) - < new").out).toBe(run(folder, "create old new").out);
});

test("an existing file is replaced only with -f", () => {
  const folder = folderWith({ ...files, delta: "mine" });
  expect(run(folder, "create old new -o delta")).toMatchObject({
    status: 2,
    err: expect.stringContaining("-f"),
  });
  expect(`${folder.read("delta")}`).toBe("mine");
  expect(run(folder, "create old new -f -o delta")).toMatchObject({ status: 0, out: "", err: "" });
  expect(run(folder, "verify old delta new").status).toBe(0);
});

test("a reader that leaves ends it quietly", async () => {
  const folder = folderWith({ ...files, binary: noise(3_000_000) });
  expect(await runUntilOutput(folder, "create old binary")).toEqual({ status: 0, err: "" });
});

test.skipIf(!hasShell)("a closed pipe ends it quietly", () => {
  expect(shell(folderWith(files), "fossildelta create old binary | head -c 1")).toEqual({
    status: 0,
    out: "1",
    err: "",
  });
});

test.skipIf(!hasTerminal)("a terminal gets text but neither binary data nor escapes", () => {
  const folder = folderWith({ ...files, escapes: "\x1b[2J" });
  expect(runOnTerminal(folder, "create old new")).toMatchObject({
    status: 0,
    screen: expect.stringContaining("🔴"),
  });
  for (const name of ["binary", "escapes"]) {
    expect(runOnTerminal(folder, `create old ${name}`)).toEqual({
      status: 2,
      screen: expect.stringMatching(/^fossildelta: Binary/),
    });
  }
});

test.skipIf(!hasTerminal)("-q silences the summary", () => {
  const folder = folderWith(files);
  expect(runOnTerminal(folder, "create old new -o one").screen).toContain("verified");
  expect(runOnTerminal(folder, "create old new -o two -q").screen).toBe("");
});
