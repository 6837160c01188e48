import { readFileSync, statSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { utf8 } from "../../../../tests/tools/bytes";
import { folderWith } from "../../../../tests/tools/folder";
import { readTree } from "../../../../tests/tools/trees";
import { disk, resetDisk, systemFault } from "../../../../tests/tools/unsteady-disk";
import { runFileJob } from "./file-job";
import { replaceFile } from "./replace-file";

vi.mock("node:fs", async (original) =>
  (await import("../../../../tests/tools/unsteady-disk")).intercepted(await original()),
);
afterEach(resetDisk);

const writing = (text) => (write) => write(utf8(text));

/** As Windows treats a running program: it can be moved, but neither replaced nor deleted. */
function guardProgram({ name, paths }) {
  const path = /^(unlink|rename)/.test(name) ? paths.at(-1) : undefined;
  if (path && statSync(path, { throwIfNoEntry: false })?.isFile() && `${readFileSync(path)}` === "running")
    throw systemFault("EPERM");
}

test.each(["EPERM", "EBUSY", "EACCES"])("a brief %s is waited for", async (code) => {
  const folder = folderWith({ file: "old" });
  let refusals = 4;
  disk.before = ({ name }) => {
    if (name === "renameSync" && refusals-- > 0) throw systemFault(code);
  };
  await replaceFile(folder.path("file"), writing("new"));
  expect(readTree(folder.root)).toEqual({ file: "new" });
});

test("a running program is replaced, and a later run deletes it", async () => {
  const folder = folderWith({ tool: "running" });
  disk.before = guardProgram;
  await replaceFile(folder.path("tool"), writing("second"));
  expect(`${folder.read("tool")}`).toBe("second");
  expect(Object.values(readTree(folder.root))).toContain("running");
  disk.before = undefined;
  await replaceFile(folder.path("tool"), writing("third"));
  expect(readTree(folder.root)).toEqual({ tool: "third" });
});

test("a program that has been moved aside comes back if the new one cannot take its place", async () => {
  const folder = folderWith({ tool: "running" });
  disk.before = (call) => {
    guardProgram(call);
    if (call.name === "renameSync" && call.paths[0].endsWith(".tmp") && call.paths[1].endsWith("/tool"))
      throw systemFault("EIO");
  };
  await expect(replaceFile(folder.path("tool"), writing("new"))).rejects.toMatchObject({ code: "EIO" });
  expect(readTree(folder.root)).toEqual({ tool: "running" });
});

test("the next run puts back a program that a killed one has moved aside", async () => {
  const folder = folderWith({ tool: "running" });
  let isDead = false;
  disk.before = (call) => {
    guardProgram(call);
    if (isDead && call.isChange) throw systemFault("KILLED");
    isDead ||= call.name === "renameSync" && call.paths[0].endsWith("/tool");
  };
  await expect(replaceFile(folder.path("tool"), writing("new"))).rejects.toThrow("KILLED");
  expect(folder.names()).not.toContain("tool");
  disk.before = undefined;
  await runFileJob([], folder.path("tool"), {}, async () => writing(`${folder.read("tool")} again`));
  expect(`${folder.read("tool")}`).toBe("running again");
});
