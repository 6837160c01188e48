import { createHash } from "node:crypto";
import { applyDelta, createDelta } from "@fossildelta/engine";
import { createPatch } from "@fossildelta/patch";
import { expect, test } from "vitest";
import { expectBytes, join, noise } from "../../../../tests/tools/bytes";
import { run, shell } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { programPair } from "../../../../tests/tools/programs";
import { hasShell } from "../../../../tests/tools/system";

const [v1, v2] = programPair("x86-64");
const v3 = join(noise(300), v2);
const [p2, p3] = [await createPatch(v1, v2), await createPatch(v2, v3)];
const files = () => folderWith({ v1, v2, v3, p2, p3, d3: createDelta(v2, v3), cut: p3.subarray(0, -9) });
const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

test("create writes the library's patch, at the two levels that a patch has", async () => {
  const folder = files();
  expectBytes(run(folder, "create v1 v2 --format patch").bytes, p2);
  expectBytes(
    run(folder, "create v1 v2 --format patch -l max").bytes,
    await createPatch(v1, v2, { level: "max" }),
  );
  expect(run(folder, "create v1 v2 --format patch -l fast")).toMatchObject({ status: 2, out: "" });
});

test("apply and verify take a patch, from standard input too, and a chain", () => {
  const folder = files();
  expectBytes(run(folder, "apply v1 -", { input: p2 }).bytes, v2);
  expectBytes(run(folder, "apply v1 p2 -", { input: p3 }).bytes, v3);
  expect(run(folder, "verify v1 p2 - v3", { input: p3 })).toMatchObject({ status: 0, out: "", err: "" });
});

test.skipIf(!hasShell)("apply and verify take a patch, from a pipe too, and a chain", () => {
  const folder = files();
  const script = `cat p2 | fossildelta apply v1 - | cmp - v2 && fossildelta apply v1 p2 <(cat p3) -o out && cmp out v3 &&
    fossildelta verify v1 - v2 < p2 && fossildelta verify v1 p2 p3 && fossildelta verify v1 p2 p3 v3`;
  expect(shell(folder, script)).toEqual({ status: 0, out: "", err: "" });
});

test("verify compares with a target that is itself a patch", async () => {
  const folder = folderWith({ p2, p3, between: await createPatch(p2, p3) });
  expect(run(folder, "verify p2 between p3")).toMatchObject({ status: 0, err: "" });
});

test.each([
  ["apply v3 p2", 1, `p2: The patch needs a source of ${v1.length} bytes with SHA-256 ${sha256(v1)}`],
  ["apply v3 p2 p3", 1, "p3: The source is already the patch's target."],
  ["apply v1 p2 cut", 1, "cut: The patch is cut short"],
  ["apply v1 p2 d3", 2, "d3: is not a patch."],
  ["apply p2 v1", 1, "are swapped"],
  ["apply v1 p2 --max-size 1K", 1, "Raise --max-size"],
  [`apply v1 p2 --expect sha256:${sha256(v3)}`, 1, "Expected a target with"],
  ["verify v1 p2 v3", 1, "v3: differs from the patch's target at byte 0."],
  ["compose p2 p3", 1, "p2: It is a patch, not a delta."],
])("%s exits %d, writes nothing and says why", (line, status, message) => {
  expect(run(files(), line)).toMatchObject({ status, out: "", err: expect.stringContaining(message) });
});

test("inspect shows the hashes and where the bytes went, and as much as it can of a cut patch", () => {
  const folder = files();
  expect(run(folder, "inspect p2").out).toMatch(
    new RegExp(`sha256:${sha256(v1)}.*sha256:${sha256(v2)}.*Segments`, "s"),
  );
  expect(JSON.parse(run(folder, "inspect p2 --json --source v1").out)).toMatchObject({
    format: "patch",
    size: p2.length,
    target: { sha256: sha256(v2) },
    bytes: { stored: 0 },
    problem: null,
  });
  const { status, out } = run(folder, "inspect cut --json");
  expect([status, JSON.parse(out)]).toMatchObject([
    1,
    { target: { size: v3.length }, problem: { code: "TRUNCATED" } },
  ]);
  expect(run(folder, "inspect p2 --source v3").status).toBe(1);
});

test("the engine names a patch as such", () => {
  expect(() => applyDelta(v1, p2)).toThrow(/A patch starts so/);
});
