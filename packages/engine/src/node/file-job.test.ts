import { isUtf8 } from "node:buffer";
import { appendFileSync, createReadStream, readdirSync, truncateSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { coded, expectBytes, join, noise, utf8 } from "../../../../tests/tools/bytes";
import { folderWith } from "../../../../tests/tools/folder";
import { hasFullDevice } from "../../../../tests/tools/system";
import { createDelta } from "../index";
import { applyDeltaFile, createDeltaFile } from "./index";

const source = noise(9_000_000);
const target = join(source.subarray(4_000_000), noise(1_500_000, 2), source.subarray(0, 3_000_000));
const delta = createDelta(source, target);
const files = { source, target, delta, out: "mine" };

test("files give what the functions in memory give, and the output may be the source", async () => {
  const { path, read } = folderWith(files);
  await createDeltaFile(path("source"), pathToFileURL(path("target")), path("out"));
  expectBytes(read("out"), delta);
  await applyDeltaFile(path("source"), path("out"), path("source"));
  expectBytes(read("source"), target);
});

test("streams and empty files can be inputs", async () => {
  const { path, read } = folderWith({ ...files, empty: "" });
  await applyDeltaFile(createReadStream(path("source")), createReadStream(path("delta")), path("out"));
  expectBytes(read("out"), target);
  await createDeltaFile(path("empty"), path("empty"), path("out"));
  expect(`${read("out")}`).toBe("0\n0;");
});

test("a chain is applied in one pass", async () => {
  const { path, read } = folderWith(files);
  const last = join(target.subarray(4_500_000), [1]);
  await applyDeltaFile(path("source"), [path("delta"), createDelta(target, last)], path("out"));
  expectBytes(read("out"), last);
});

test('text: "auto" looks at all of both inputs', async () => {
  const { path, read } = folderWith();
  const [before, after] = ["🟢", "🔴"].map((mark) =>
    utf8(`a${"货".repeat(400_000)}${mark} and some more text`),
  );
  await createDeltaFile(before, after, path("text"), { text: "auto" });
  await createDeltaFile(join(before, [0xff]), after, path("binary"), { text: "auto" });
  expect([isUtf8(read("text")), isUtf8(read("binary"))]).toEqual([true, false]);
});

describe.each([
  ["createDeltaFile", createDeltaFile, "target"],
  ["applyDeltaFile", applyDeltaFile, "delta"],
])("%s leaves all as it was", (_, act, second) => {
  async function expectFailure(sabotage, error) {
    const folder = folderWith(files);
    const controller = new AbortController();
    const onProgress = ({ done }) => done === 2 ** 20 && sabotage(folder, controller);
    const work = act(folder.path("source"), folder.path(second), folder.path("out"), {
      onProgress,
      signal: controller.signal,
    });
    await expect(work).rejects.toMatchObject(error);
    expect([folder.names(), `${folder.read("out")}`]).toEqual([Object.keys(files).sort(), "mine"]);
  }

  test("after an abort", () => expectFailure((_, controller) => controller.abort(), { name: "AbortError" }));
  test("if an input shrinks", () =>
    expectFailure(({ path }) => truncateSync(path("source"), 9), { code: "INPUT_CHANGED" }));
  test("if an input grows", () =>
    expectFailure(({ path }) => appendFileSync(path(second), "x"), { code: "INPUT_CHANGED" }));

  test.skipIf(!hasFullDevice)("on a full disk, with no file left open", async () => {
    const { path } = folderWith(files);
    const before = readdirSync("/dev/fd").length;
    await expect(act(path("source"), path(second), "/dev/full")).rejects.toMatchObject({
      code: "ENOSPC",
      path: "/dev/full",
    });
    expect(readdirSync("/dev/fd").length).toBe(before);
  });

  test("for a source of 4 GiB", async () => {
    const { path } = folderWith(files);
    truncateSync(path("source"), 2 ** 32);
    await expect(act(path("source"), path(second), path("out"))).rejects.toEqual(coded("TOO_LARGE"));
  });
});

test("a stream that fails before it is read rejects the call", async () => {
  const { path } = folderWith(files);
  await expect(
    applyDeltaFile(createReadStream(path("source")), createReadStream(path("missing")), path("out")),
  ).rejects.toMatchObject({ code: "ENOENT" });
});
