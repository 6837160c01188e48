import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/tools/folder";
import { copyOfSample } from "../../../../tests/tools/sample-repository";
import { createRepository } from "../index";
import { StagedRepository } from "./staged-file";

test.each([
  ["hot journal", "PRAGMA cache_size = 1; BEGIN"],
  ["write-ahead log", "PRAGMA journal_mode = WAL"],
])("the %s of a deleted repository is not played into a new one of that name", (_, start) => {
  const folder = copyOfSample();
  const path = folder.path("sample.fossil");
  const script = `new (require("libsql"))(process.argv[1])
    .exec("${start}; UPDATE blob SET content = zeroblob(99999)"); process.kill(process.pid, 9)`;
  spawnSync(process.execPath, ["-e", script, path]);
  rmSync(path);
  expect(folder.names()).not.toEqual([]);
  expect(createRepository(path).verify()).toMatchObject({ artifacts: 1, faults: [] });
  expect(folder.names()).toEqual(["sample.fossil"]);
});

test("a repository that has taken the name meanwhile keeps its journal", () => {
  const folder = folderWith();
  const staged = new StagedRepository(folder.path("a"), "ada");
  for (const name of ["a", "a-journal"]) folder.write(name, "theirs");
  expect(() => staged.publish()).toThrow(expect.objectContaining({ code: "EEXIST" }));
  staged.discard();
  expect(folder.names()).toEqual(["a", "a-journal"]);
});
