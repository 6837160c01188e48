import { createHash } from "node:crypto";
import { truncateSync } from "node:fs";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { coded, expectBytes, join, noise, streamOf } from "../../../../tests/tools/bytes";
import { folderWith } from "../../../../tests/tools/folder";
import { programPair } from "../../../../tests/tools/programs";
import { createPatch } from "../index";
import { applyPatchFile, createPatchFile, hashFolder } from "./index";

const [v1, v2] = programPair("arm64");
const v3 = join(v2, noise(500));
const [p2, p3] = [await createPatch(v1, v2), await createPatch(v2, v3)];

test("a file gets the patch that bytes get, and is updated in place", async () => {
  const folder = folderWith({ v1, v2 });
  let last;
  await createPatchFile(folder.path("v1"), folder.path("v2"), folder.path("patch"), {
    onProgress: (progress) => (last = progress),
  });
  expectBytes(folder.read("patch"), p2);
  expect(last).toEqual({ done: v2.length, total: v2.length });
  await applyPatchFile(folder.path("v1"), folder.path("patch"), folder.path("v1"));
  expectBytes(folder.read("v1"), v2);
  await expect(applyPatchFile(folder.path("v1"), p2, folder.path("v1"))).rejects.toEqual(
    coded("ALREADY_APPLIED"),
  );
  expect(folder.names()).toEqual(["patch", "v1", "v2"]);
});

test("a chain applies from streams, and a fault names its step and writes nothing", async () => {
  const folder = folderWith({ v1 });
  const apply = (...patches) => applyPatchFile(folder.path("v1"), patches, folder.path("out"));
  await expect(apply(p3, p2)).rejects.toThrow(/^Step 2: The patch needs a source/);
  await expect(apply(p2, p3.subarray(0, -1))).rejects.toThrow(/^Step 2: The patch is cut short/);
  expect(folder.names()).toEqual(["v1"]);
  await apply(streamOf(p2, 7), streamOf(p3, 7));
  expectBytes(folder.read("out"), v3);
});

test.each(["sha256", "sha3-256", "sha1"])("expect takes %s", async (algorithm) => {
  const folder = folderWith();
  const expecting = (bytes) => ({
    expect: `${algorithm}:${createHash(algorithm).update(bytes).digest("hex")}`,
  });
  await expect(applyPatchFile(v1, [p2, p3], folder.path("out"), expecting(v2))).rejects.toEqual(
    coded("CHECKSUM_MISMATCH"),
  );
  expect(folder.names()).toEqual([]);
  await applyPatchFile(v1, [p2, p3], folder.path("out"), expecting(v3));
  expectBytes(folder.read("out"), v3);
  await expect(applyPatchFile(v3, p3, null, expecting(v2))).rejects.toEqual(coded("CHECKSUM_MISMATCH"));
  await expect(applyPatchFile(v3, p3, null, expecting(v3))).rejects.toEqual(coded("ALREADY_APPLIED"));
});

test("a file of 4 GiB is refused at once", async () => {
  const folder = folderWith({ huge: "" });
  truncateSync(folder.path("huge"), 2 ** 32);
  await expect(createPatchFile(v1, folder.path("huge"), folder.path("patch"))).rejects.toEqual(
    coded("TOO_LARGE"),
  );
});

test("a patch that does not give its target is not written", async () => {
  const folder = folderWith();
  const target = noise(3 << 20, 1, 4).fill(0, 9000);
  // The hash is taken first, and the bytes are read for the patch after the header has been written.
  const chunks = [];
  const spoil = (chunk) => void (chunks.push(chunk) === 1 && target.fill(9, 0, 9));
  await expect(createPatchFile(v1, target, spoil)).rejects.toMatchObject({
    code: "INPUT_CHANGED",
    message: expect.stringContaining("does not give its target"),
  });
  await expect(applyPatchFile(v1, join(...chunks), folder.path("out"))).rejects.toEqual(coded("TRUNCATED"));
});

test("a patch's stream is closed even if the source's path is refused", async () => {
  const stream = Readable.from([p2]);
  await expect(applyPatchFile("", stream, null)).rejects.toMatchObject({ code: "ENOENT" });
  expect(stream.destroyed).toBe(true);
});

test("a file in place of a folder is named", async () => {
  const folder = folderWith({ file: "" });
  const error = { code: "ENOTDIR", path: folder.path("file") };
  await expect(hashFolder(folder.path("file"))).rejects.toMatchObject(error);
  await expect(createPatchFile(folder.root, folder.path("file"), () => {})).rejects.toMatchObject(error);
});
