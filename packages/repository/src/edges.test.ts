// Repositories that are old, incomplete, in use or oddly named.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import Driver from "libsql";
import { describe, expect, test, vi } from "vitest";
import { folderWith } from "../../../tests/tools/folder";
import { CHECKOUT_DATABASE, fossil, hasFossil } from "../../../tests/tools/fossil";
import { copyOfSample, notes, SAMPLE } from "../../../tests/tools/sample-repository";
import { climbsFromLinks, hasFreeNames, hasRawNames } from "../../../tests/tools/system";
import { sealed, tampered } from "../../../tests/tools/tamper";
import { openRepository } from "./index";
import { Database } from "./storage/database";

const sample = openRepository(SAMPLE);
const coded = (code, message = "") =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });
const text = (bytes) => `${Buffer.from(bytes)}`;
const DATE = "D 2021-01-01T00:00:00\n";

test("a schema from before mlink.isaux is read", () => {
  const { path, sql } = tampered();
  sql("ALTER TABLE mlink DROP COLUMN isaux");
  const repository = openRepository(path);
  expect([text(repository.readFile("v1", "notes.txt")), repository.verify().faults]).toEqual([notes(0), []]);
});

test("a signing header needs no signature block", () => {
  const { path, addArtifact, addCheckin } = tampered();
  addCheckin(
    `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA1\n\n${sealed(`${DATE}F one ${addArtifact("x")}\n`)}`,
  );
  expect(text(openRepository(path).readFile("tip", "one"))).toBe("x");
});

test("a path may start with ./ or hold a doubled slash", () => {
  for (const path of ["./deep/café.bin", "deep//café.bin"])
    expect(sample.readFile("v1", path)).toHaveLength(300);
});

test("names are exported as their bytes, and two that show alike are not confused", async () => {
  const { folder, path, addArtifact, addCheckin } = tampered();
  const names = ["a\\\\b", "caf\xe8", "caf\xe9", "d\xff/f"];
  addCheckin(
    sealed(Buffer.from(DATE + names.map((name) => `F ${name} ${addArtifact(name)}\n`).join(""), "latin1")),
  );
  const repository = openRepository(path);
  if (hasRawNames && hasFreeNames) {
    await repository.exportCheckin("tip", folder.path("out"));
    expect(readdirSync(folder.path("out"), "latin1").sort()).toEqual(["a\\b", "caf\xe8", "caf\xe9", "d\xff"]);
  }
  expect(text(repository.readFile("tip", "d\ufffd/f"))).toBe("d\xff/f");
  expect(() => repository.readFile("tip", "caf\ufffd")).toThrow(coded("AMBIGUOUS_NAME"));
});

test.skipIf(!climbsFromLinks)("a .. after a link leads where the system says", async () => {
  const folder = folderWith({ "r.fossil": "not this one" });
  mkdirSync(folder.path("real/deep"), { recursive: true });
  symlinkSync("real/deep", folder.path("link"));
  copyFileSync(SAMPLE, folder.path("real/r.fossil"));
  await openRepository(`${folder.root}/link/../r.fossil`).exportCheckin("v1", `${folder.root}/link/../out`);
  expect([folder.names(), `${folder.read("real/out/a b")}`]).toEqual([["link", "r.fossil", "real"], "space"]);
});

test("a delta table without its key cannot run for ever", () => {
  const { path, sql } = tampered();
  sql("DROP TABLE delta");
  sql("CREATE TABLE delta AS SELECT rid, rid AS srcid FROM blob UNION ALL SELECT rid, rid FROM blob");
  expect(() => openRepository(path).readFile("tip", "a b")).toThrow(coded("DELTA_CYCLE"));
  expect(
    new Set(
      openRepository(path)
        .verify()
        .faults.map(({ code }) => code),
    ),
  ).toEqual(new Set(["DELTA_CYCLE"]));
});

test("opening a repository keeps the locks that this process holds", () => {
  const path = copyOfSample().path("sample.fossil");
  const holder = new Driver(path);
  holder.exec("BEGIN IMMEDIATE");
  openRepository(path).close();
  const script = 'new (require("libsql"))(process.argv[1], { timeout: 0 }).exec("BEGIN IMMEDIATE")';
  expect(`${spawnSync(process.execPath, ["-e", script, path]).stderr}`).toContain("database is locked");
  holder.exec("ROLLBACK");
});

test("a hot journal is named, with its remedy", () => {
  const path = copyOfSample().path("sample.fossil");
  const script = `new (require("libsql"))(process.argv[1])
    .exec("PRAGMA cache_size = 1; BEGIN; UPDATE blob SET content = zeroblob(99999)"); process.kill(process.pid, 9)`;
  spawnSync(process.execPath, ["-e", script, path]);
  expect(() => openRepository(path)).toThrow(/hot journal; any fossil command/);
});

describe("a long history", () => {
  const { path, sql } = tampered();
  sql("PRAGMA foreign_keys = OFF");
  const count = "WITH RECURSIVE n(i) AS (VALUES (1000) UNION ALL SELECT i + 1 FROM n WHERE i < 3999)";
  sql(`${count} INSERT INTO blob(rid, size, uuid) SELECT i, 0, printf('%040d', i) FROM n`);
  sql(
    `${count} INSERT INTO event(type, mtime, objid) SELECT 'ci', julianday('2021-03-01', (i * 1.001) || ' seconds'), i FROM n`,
  );
  sql(`${count} INSERT INTO plink(pid, cid, isprim) SELECT i - 1, i, 1 FROM n`);
  const repository = openRepository(path);

  test("takes few queries", () => {
    const queries = vi.spyOn(Database.prototype, "all");
    expect([repository.timeline().length, repository.timeline({ from: "tip" }).length]).toEqual([3009, 3000]);
    expect(repository.resolve("start:tip")).toBe("1000".padStart(40, "0"));
    expect(queries.mock.calls.length).toBeLessThan(60);
    queries.mockRestore();
  });

  test("has each check-in at its own date", () => {
    for (const { hash, date } of [...repository.timeline({ limit: 100 }), ...sample.timeline()])
      expect([date, `date:${date}`].map(repository.resolve)).toEqual([hash, hash]);
  });
});

describe.skipIf(!hasFossil)("after fossil", { tags: ["slow"] }, () => {
  function checkout() {
    const home = folderWith();
    mkdirSync(home.path("work/sub"), { recursive: true });
    const run = (line, ...more) =>
      `${fossil(home, [...line.split(" "), ...more], { cwd: home.path("work") })}`;
    run("init ../r.fossil");
    run("open ../r.fossil --force");
    const commit = (files, flags = "") => {
      for (const [name, content] of Object.entries(files)) home.write(`work/${name}`, content);
      run("addremove");
      return /New_Version: (\w+)/.exec(run(`commit --hash --no-warnings -m step ${flags}`.trim()))[1];
    };
    return { home, run, commit, open: () => openRepository(home.path("r.fossil")) };
  }

  test("has removed a file in a delta manifest, it stays removed however deep that lies", () => {
    const { run, commit, open } = checkout();
    commit(Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`file${index}`, `${index}`])));
    commit({ gone: "content" }, "--delta");
    run("rm --hard gone");
    const removal = commit({}, "--delta");
    for (let step = 0; step < 135; step++) commit({ file0: `step ${step}` }, "--delta");
    expect(() => open().readFile(removal, "gone")).toThrow(coded("NO_SUCH_FILE"));
  });

  test("has shunned artifacts, names stop at what is there, and a missing file is named", async () => {
    const { home, run, commit, open } = checkout();
    const [first, second] = [commit({ a: "1" }), commit({ secret: "2" }, "--branch other")];
    const shun = (hash) => {
      run("sql", `INSERT INTO shun(uuid) VALUES ('${hash}')`);
      fossil(home, ["rebuild", "r.fossil"]);
    };
    shun(open().resolve("start:trunk"));
    expect([`start:${first}`, `root:${first}`, "root:root:other"].map(open().resolve)).toEqual([
      first,
      first,
      first,
    ]);
    expect(open().readCheckin(first).parents).toEqual([]);
    shun(open().readCheckin(second).files[1].hash);
    await expect(open().exportCheckin(second, home.path("out"))).rejects.toThrow(/"secret".*shunned/);
  });

  test("has purged a branch and reused its rows, an open handle reads the new content", () => {
    const { run, commit, open } = checkout();
    commit({ a: "trunk" });
    commit({ a: "on the branch" }, "--branch doomed");
    const repository = open();
    expect(text(repository.readFile("tip", "a"))).toBe("on the branch");
    run("update trunk");
    run("purge checkins doomed");
    commit({ a: "afterwards" });
    expect(text(repository.readFile("tip", "a"))).toBe("afterwards");
  });

  test("has made a checkout, it is found as fossil finds it", () => {
    const { home, run, commit } = checkout();
    const [first, second] = [commit({ a: "1" }), commit({ a: "2" })];
    writeFileSync(home.path("work/sub/_FOSSIL_"), "");
    symlinkSync("work/sub", home.path("link"), "junction");
    const change = (statement) => new Driver(home.path(`work/${CHECKOUT_DATABASE}`)).exec(statement);
    const current = () => openRepository(home.path("link")).resolve("current");
    // An older Fossil leaves the hash as it was.
    change(`UPDATE vvar SET value = '${first}' WHERE name = 'checkout-hash'`);
    expect([current(), run("info").includes(second.slice(0, 40))]).toEqual([second, true]);
    // In another clone the row numbers mean nothing.
    change("UPDATE vvar SET value = '1/0' WHERE name = 'fingerprint'");
    expect(current()).toBe(first);
    change("DELETE FROM vvar WHERE name IN ('checkout-hash', 'fingerprint')");
    expect(current()).toBe(second);
  });
});
