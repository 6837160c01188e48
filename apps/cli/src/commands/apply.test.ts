import { createHash } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, statSync, truncateSync } from "node:fs";
import { createDelta } from "@fossildelta/engine";
import { expect, test } from "vitest";
import { expectBytes, join, noise } from "../../../../tests/tools/bytes";
import { run, shell, start } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { hasShell, hasSignals } from "../../../../tests/tools/system";

const source = noise(200_000);
const target = join(source, [1, 2, 3]);
const files = { old: source, new: target, delta: createDelta(source, target) };
/** Two aligned words swapped, which the format's checksum cannot see. */
const swapped = join(source.subarray(4, 8), source.subarray(0, 4), source.subarray(8));

test("writes the target to standard output, to a file or in place", () => {
  const folder = folderWith(files);
  expectBytes(run(folder, "apply old -", { input: files.delta }).bytes, target);
  expect([
    run(folder, "apply old delta -o out").status,
    run(folder, "apply old delta --in-place").status,
  ]).toEqual([0, 0]);
  for (const name of ["out", "old"]) expectBytes(folder.read(name), target);
});

test.each(["sha256", "sha3-256", "sha1"])(
  "--expect %s catches a source that the checksum lets through",
  (name) => {
    const folder = folderWith({ ...files, swapped });
    const flag = `--expect ${name}:${createHash(name).update(target).digest("hex").toUpperCase()}`;
    expect([
      run(folder, "verify swapped delta").status,
      run(folder, `verify old delta ${flag}`).status,
    ]).toEqual([0, 0]);
    expect(run(folder, `apply swapped delta ${flag}`)).toMatchObject({ status: 1, out: "" });
    expect(run(folder, `apply swapped delta --in-place ${flag}`).status).toBe(1);
    expectBytes(folder.read("swapped"), swapped);
  },
);

test.each([
  ["a wrong source", { old: noise(200_000, 2) }, ""],
  ["a cut delta", { delta: files.delta.subarray(0, 12) }, ""],
  ["a target over --max-size", {}, " --max-size 100K"],
])("%s exits 1 and leaves every file as it was", (_, changed, flags) => {
  const folder = folderWith({ ...files, ...changed, out: "mine" });
  const { status, err } = run(folder, `apply old delta -f -o out${flags}`);
  expect([status, err]).toEqual([1, expect.stringMatching(/^fossildelta: delta: .*\n$/)]);
  expect([folder.names(), `${folder.read("out")}`]).toEqual([["delta", "new", "old", "out"], "mine"]);
});

test.skipIf(!hasShell)("a write that fails midway leaves every file as it was", () => {
  const folder = folderWith(files);
  const { status, err } = shell(folder, "trap '' XFSZ; ulimit -f 50; fossildelta apply old delta --in-place");
  expect([status, err, folder.names()]).toEqual([
    2,
    "fossildelta: old: file too large\n",
    ["delta", "new", "old"],
  ]);
  expectBytes(folder.read("old"), source);
});

test("verify exits 1 when NEW is another file", () => {
  const folder = folderWith({ ...files, longer: join(target, [0]), other: join(source, [1, 2, 4]) });
  const statuses = ["new", "old", "longer", "other"].map(
    (name) => run(folder, `verify old delta ${name}`).status,
  );
  expect(statuses).toEqual([0, 1, 1, 1]);
});

test("a wrong target of many megabytes does not reach standard output", () => {
  const big = noise(20_000_000);
  const folder = folderWith({ old: big, wrong: big.with(5, ~big[5]), delta: createDelta(big, big) });
  expect(run(folder, "apply wrong delta")).toMatchObject({ status: 1, out: "" });
  expectBytes(run(folder, "apply old delta").bytes, big);
  expectBytes(run(folder, "apply - delta", { input: big }).bytes, big);
});

test.skipIf(!hasShell)("many megabytes pass through a shell's pipes", () => {
  const big = noise(20_000_000);
  const folder = folderWith({ old: big, delta: createDelta(big, big) });
  const line = "fossildelta apply old delta | cmp - old && cat old | fossildelta apply - delta | cmp - old";
  expect(shell(folder, line).status).toBe(0);
});

test.for(["SIGKILL", "SIGINT", "SIGTERM", "SIGQUIT", "SIGUSR2"])(
  "%s in the middle of writing leaves the old file",
  async (signal, { skip }) => {
    skip(signal !== "SIGKILL" && !hasSignals);
    const folder = folderWith(files);
    const child = start(folder, "apply old - --in-place");
    child.stdin.on("error", () => {});
    // The command waits for the rest of this delta, with its first part written.
    child.stdin.write(createDelta(source, noise(12_000_000, 2)).subarray(0, 11_000_000));
    await expect
      .poll(() => statSync(folder.path(folder.names()[0])).size, { timeout: 60_000 })
      .toBeGreaterThan(2 ** 20);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expectBytes(folder.read("old"), source);
    // Nothing can clean up after SIGKILL.
    expect(folder.names()).toHaveLength(signal === "SIGKILL" ? 4 : 3);
  },
);

test("a copy from past 2 GiB of a sparse file is applied", () => {
  const folder = folderWith({
    old: "",
    delta: `${Buffer.from(createDelta(noise(0), Buffer.from("hello")))}`.replace(":hello", "@300000,"),
  });
  truncateSync(folder.path("old"), 3 * 2 ** 30);
  appendFileSync(folder.path("old"), "hello");
  expect(run(folder, "apply old delta")).toMatchObject({ status: 0, out: "hello" });
});
