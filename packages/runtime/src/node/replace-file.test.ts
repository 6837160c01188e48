import { chmodSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { utf8 } from "../../../../tests/tools/bytes";
import { folderWith } from "../../../../tests/tools/folder";
import {
  climbsFromLinks,
  hasLinks,
  hasModes,
  hasRawNames,
  unlistsOpenFiles,
} from "../../../../tests/tools/system";
import { replaceFile } from "./replace-file";

const fresh = (write) => write(utf8("new"));

test.skipIf(!hasLinks || !hasModes)("keeps the mode, and follows a link even to a missing file", async () => {
  const folder = folderWith({ file: "old" });
  chmodSync(folder.path("file"), 0o751);
  symlinkSync("file", folder.path("link"));
  symlinkSync("later", folder.path("dangling"));
  await replaceFile(folder.path("link"), fresh);
  await replaceFile(folder.path("dangling"), fresh);
  expect(`${folder.read("file")} ${folder.read("later")}`).toBe("new new");
  expect(statSync(folder.path("file")).mode & 0o777).toBe(0o751);
  expect(lstatSync(folder.path("link")).isSymbolicLink()).toBe(true);
});

test("a failure leaves the old file and nothing else", async () => {
  const folder = folderWith({ file: "old" });
  const failing = (write) => fresh(write).then(() => Promise.reject(new Error("midway")));
  await expect(replaceFile(folder.path("file"), failing)).rejects.toThrow("midway");
  expect([folder.names(), `${folder.read("file")}`]).toEqual([["file"], "old"]);
});

test("an abort removes the temporary file at once", async () => {
  const folder = folderWith();
  const controller = new AbortController();
  const seen = [];
  const aborting = async () => {
    seen.push(folder.names().length);
    controller.abort();
    seen.push(folder.names().length);
  };
  await expect(replaceFile(folder.path("file"), aborting, controller)).rejects.toMatchObject({
    name: "AbortError",
  });
  expect(seen).toEqual([1, unlistsOpenFiles ? 0 : 1]);
  expect(folder.names()).toEqual([]);
});

test("overwrite: false spares a file that appears meanwhile", async () => {
  const folder = folderWith();
  const racing = async () => folder.write("file", "theirs");
  await expect(replaceFile(folder.path("file"), racing, { overwrite: false })).rejects.toMatchObject({
    code: "EEXIST",
  });
  expect([folder.names(), `${folder.read("file")}`]).toEqual([["file"], "theirs"]);
});

test("an error names the user's path, not the temporary one", async () => {
  const path = folderWith().path("missing/file");
  await expect(replaceFile(path, fresh)).rejects.toMatchObject({ code: "ENOENT", path });
});

test("takes bytes in any form, and nothing else", async () => {
  const folder = folderWith({ file: "old" });
  await replaceFile(folder.path("file"), (write) => write(utf8("new").buffer));
  for (const wrong of ["text", new Blob(["text"])])
    await expect(replaceFile(folder.path("file"), (write) => write(wrong))).rejects.toThrow(TypeError);
  expect(`${folder.read("file")}`).toBe("new");
});

test("writes that are not awaited still come in order, and a late one is refused", async () => {
  const folder = folderWith();
  let late;
  await replaceFile(folder.path("file"), async (write) => {
    for (const part of ["a".repeat(1e6), "b", "c"]) write(utf8(part));
    late = write;
  });
  await expect(late(utf8("d"))).rejects.toThrow(TypeError);
  expect(`${folder.read("file")}`).toBe(`${"a".repeat(1e6)}bc`);
});

test.skipIf(!climbsFromLinks || !hasRawNames)(
  "a link is followed as the system does, to a name that is not UTF-8 too",
  async () => {
    const folder = folderWith();
    mkdirSync(folder.path("real/deep"), { recursive: true });
    symlinkSync("real/deep", folder.path("link"));
    symlinkSync(Buffer.from("caf\xe9", "latin1"), folder.path("real/name"));
    await replaceFile(`${folder.root}/link/../name`, fresh);
    expect(readdirSync(folder.path("real"), "latin1").sort()).toEqual(["caf\xe9", "deep", "name"]);
  },
);

test("a write that fails without being awaited fails the call, and not the process", async () => {
  const folder = folderWith({ file: "old" });
  const careless = async (write) => void write("text");
  await expect(replaceFile(folder.path("file"), careless)).rejects.toThrow(TypeError);
  expect(`${folder.read("file")}`).toBe("old");
});

test("a wrong signal is named", async () => {
  await expect(replaceFile(folderWith().path("file"), fresh, { signal: {} })).rejects.toThrow(
    /^signal must be/,
  );
});
