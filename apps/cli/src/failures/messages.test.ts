import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { createDelta } from "@fossildelta/engine";
import { expect, test } from "vitest";
import { latin1, noise } from "../../../../tests/tools/bytes";
import { ROOT, run } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";

const delta = createDelta(noise(99), noise(900, 1, 4));
const folder = folderWith({
  old: noise(99),
  delta,
  cut: delta.subarray(0, 20),
  "in-br": brotliCompressSync(delta),
  "in-xz": latin1("\xfd7zXZ\0\0\x04"),
  "in-bz": "BZh91AY&SY",
  word: "hello",
  line: "hello\n",
  "a.gz": gzipSync("one"),
  "b.gz": gzipSync("two"),
});

test.each([
  ["apply old in-br", 1, /is Brotli data/],
  ["inspect in-br", 1, /is Brotli data/],
  ["apply old in-xz", 1, /xz data/],
  ["apply old in-bz", 1, /bzip2 data/],
  ["apply old word", 1, /not a Fossil delta/],
  ["verify old line", 1, /not a Fossil delta/],
  ["inspect .", 2, /directory, not a file/],
  ["create old delta out", 2, /use -o out/],
  ["apply old delta out", 2, /use -o out/],
  ["create a.gz b.gz", 0, /Unpacked files give far smaller/],
  ["create a.gz b.gz -q", 0, /^$/],
])("%s names the cause", (line, status, cause) => {
  expect(run(folder, line)).toMatchObject({ status, err: expect.stringMatching(cause) });
});

test("inspect gives a fault once", () => {
  const { out, err } = run(folder, "inspect cut");
  expect((out + err).match(/cut short/g)).toHaveLength(1);
});

test("create --help explains each level", () => {
  expect(run(folder, "create --help").out).toMatch(
    /\n {2}fast +\w.*\n {2}default +\w.*\n {2}max +\w.*\n {2}classic +\w/,
  );
});

test("without the SQLite driver only repo fails, and says why", () => {
  cpSync(`${ROOT}apps/cli/dist`, folder.path("dist"), { recursive: true });
  const alone = (line) =>
    spawnSync(process.execPath, ["dist/main.cjs", ...line.split(" ")], {
      cwd: folder.root,
      env: {},
      encoding: "utf8",
    });
  expect(alone("verify old delta").status).toBe(0);
  expect(alone("repo log old")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^fossildelta: repo needs .* libsql.*\n$/),
  });
});
