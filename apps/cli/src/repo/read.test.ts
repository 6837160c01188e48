import { expect, test } from "vitest";
import { expectBytes, noise } from "../../../../tests/tools/bytes";
import { run } from "../../../../tests/tools/command";
import { copyOfSample, notes } from "../../../../tests/tools/sample-repository";
import { hasLinks } from "../../../../tests/tools/system";
import { tampered } from "../../../../tests/tools/tamper";

const folder = copyOfSample();
const repo = (action, rest = "", where = folder) => run(where, `repo ${action} sample.fossil ${rest}`.trim());

test("resolve prints the full hash alone, and log and ls agree with it", () => {
  const { out } = repo("resolve", "v1");
  expect(out).toMatch(/^[0-9a-f]{40}\n$/);
  expect(repo("log", "v1 -n 1").out).toMatch(
    new RegExp(`^${out.slice(0, 10)} 2020-01-02 10:00:30 tester \\[.*v1\\] Step 0.*\\n$`),
  );
  expect(JSON.parse(repo("log", "--json").out).checkins).toHaveLength(9);
  expect(JSON.parse(repo("ls", "v1 --json").out)).toMatchObject({
    hash: out.trim(),
    files: { 3: { path: "link", mode: "symlink" } },
  });
  expect(repo("ls", "v1").out).toMatch(/^x \w{10} run\.sh$/m);
});

test("cat and artifact write raw bytes", () => {
  expectBytes(repo("cat", "v1 deep/café.bin").bytes, noise(300));
  expect(repo("artifact", repo("resolve").out.slice(0, 12)).out).toMatch(/^C Step\\s7/);
});

test.skipIf(!hasLinks)("export writes a tree that has a link", () => {
  expect(repo("export", "v1 tree").status).toBe(0);
  expect(`${folder.read("tree/notes.txt")}`).toBe(notes(0));
});

test("verify exits 1 on a fault, and text from the repository stays text", () => {
  const { folder: damaged, sql } = tampered();
  sql("UPDATE blob SET size = 7 WHERE size = 300");
  sql("UPDATE event SET comment = ?", "\x1b[2J");
  expect(repo("verify", "--r-cards")).toMatchObject({ status: 0, out: expect.stringContaining("faults: 0") });
  expect(repo("verify", "", damaged)).toMatchObject({
    status: 1,
    out: expect.stringMatching(/^BAD_SIZE Artifact/),
  });
  expect(JSON.parse(repo("verify", "--json", damaged).out).faults).toHaveLength(1);
  expect(repo("log", "", damaged).out).toContain("\\u001b[2J");
});

test.each([
  ["repo resolve sample.fossil nonsense", 1],
  ["repo cat sample.fossil tip nothing", 1],
  ["repo log missing.fossil", 2],
])("%s exits %d with one line", (line, status) => {
  expect(run(folder, line)).toMatchObject({
    status,
    out: "",
    err: expect.stringMatching(/^fossildelta: \w+\.fossil: .*\n$/),
  });
});

test("only repo loads the SQLite driver", () => {
  const loads = (line) => run(folder, line, { env: { NODE_DEBUG: "module" } }).err.includes("libsql");
  expect([loads("repo resolve sample.fossil"), loads("diff sample.fossil sample.fossil")]).toEqual([
    true,
    false,
  ]);
});
