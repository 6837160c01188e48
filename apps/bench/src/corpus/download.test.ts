import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/tools/folder";
import { exec } from "../../../../tests/tools/install";
import { fetchTarball } from "./download";

test("a download is checked, cached, and fetched again if the cache is damaged", () => {
  const origin = folderWith({ "package.json": '{ "name": "sample", "version": "1.0.0" }' });
  const cache = folderWith();
  const release = origin.path(exec(origin.root, "npm", "pack").trim());
  const tarball = readFileSync(release);
  const sha256 = createHash("sha256").update(tarball).digest("hex");
  expect(() => fetchTarball(release, "0".repeat(64), cache.root)).toThrow(/SHA-256/);
  expect(cache.names()).toEqual([]);
  writeFileSync(fetchTarball(release, sha256, cache.root), "damaged");
  fetchTarball(release, sha256, cache.root);
  rmSync(release);
  expect(readFileSync(fetchTarball(release, sha256, cache.root))).toEqual(tarball);
});
