import { createDelta } from "@fossildelta/engine";
import { expect, test } from "vitest";
import { expectBytes, noise } from "../../../../tests/tools/bytes";
import { run } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";

const versions = [0, 1, 2, 3].map((step) =>
  noise(5000 + 100 * step)
    .fill(step, 0, 10 * step + 1)
    .with(4000 + step, 7),
);
const [d1, d2, d3] = versions.slice(1).map((target, index) => createDelta(versions[index], target));
const files = { old: versions[0], d1, d2, d3 };

test("apply takes a chain, and compose makes one delta of it", () => {
  const folder = folderWith(files);
  expectBytes(run(folder, "apply old d1 - d3", { input: d2 }).bytes, versions[3]);
  expect(run(folder, "compose d1 d2 d3 -o all").status).toBe(0);
  expectBytes(run(folder, "apply old all").bytes, versions[3]);
});

test.each([
  ["apply old d1 d3", "d3"],
  ["compose d1 d3", "d3"],
  ["compose d1 cut d3", "cut"],
  ["apply old d1 cut d3", "cut"],
  ["apply wrong d1 d2 d3", "d1"],
])("%s names %s", (line, culprit) => {
  const folder = folderWith({ ...files, cut: d2.subarray(0, 9), wrong: noise(5000, 2) });
  expect(run(folder, line)).toMatchObject({
    status: 1,
    out: "",
    err: expect.stringContaining(`fossildelta: ${culprit}: `),
  });
});
