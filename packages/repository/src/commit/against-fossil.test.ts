import { mkdirSync, readlinkSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { noise } from "../../../../tests/tools/bytes";
import { expectAsRebuilt, query } from "../../../../tests/tools/derived-tables";
import { fossil, fossilHasLinks, hasFossil } from "../../../../tests/tools/fossil";
import { coded, fresh } from "../../../../tests/tools/new-repository";
import { copyOfSample } from "../../../../tests/tools/sample-repository";
import { hasLinks, hasModes } from "../../../../tests/tools/system";
import { openRepository } from "../index";

const essay = (version) => `${Buffer.from(noise(3000)).toString("hex")} version ${version}\n`;

describe.skipIf(!hasFossil)("Fossil", () => {
  test("makes the same tables, columns and indexes", () => {
    const { folder } = fresh();
    fossil(folder, ["init", "b.fossil"]);
    const shape = `SELECT m.name, c.name, c.dflt_value, c.pk, c."notnull" FROM repository.sqlite_master m, pragma_table_info(m.name) c WHERE m.name NOT LIKE 'sqlite%';
      SELECT m.name, c.name FROM repository.sqlite_master m, pragma_index_info(m.name) c; SELECT * FROM tag; SELECT login, cap FROM user WHERE uid > 1`;
    expect(query(folder, "a.fossil", shape).sort()).toEqual(query(folder, "b.fossil", shape).sort());
  });

  test("opens the repository, shows it and commits to it while it is open here, with no rebuild", () => {
    const { folder, repository } = fresh();
    repository.commit({
      files: {
        "e s": essay(1),
        run: { content: "", mode: "executable" },
        link: { content: "run", mode: "symlink" },
      },
      comment: "One",
      date: "2020-01-01",
    });
    repository.commit({
      files: { "e s": essay(2) },
      comment: "Two",
      branch: "my side",
      tags: ["trunk", "v 1"],
    });
    repository.commit({ files: { "e s": essay(3) }, comment: "Three" });
    repository.tag("1234", "trunk");
    mkdirSync(folder.path("work"));
    const inWork = (...args) => `${fossil(folder, [...args, "--user", "ada"], { cwd: folder.path("work") })}`;
    inWork("settings", "allow-symlinks", "on", "-R", "../a.fossil");
    inWork("open", "../a.fossil");
    expect(`${folder.read("work/e s")}`).toBe(essay(3));
    if (hasModes) expect(statSync(folder.path("work/run")).mode & 0o100).toBe(0o100);
    if (fossilHasLinks) expect(readlinkSync(folder.path("work/link"))).toBe("run");
    folder.write("work/e s", essay(44));
    inWork("commit", "-m", "Four");
    expect(
      repository.readCheckin(repository.commit({ files: { five: "" }, comment: "Five" })).parents,
    ).toEqual([repository.timeline()[1].hash]);
    expect(inWork("timeline", "-t", "ci")).toMatch(/Five.*Four.*Three.*1234.*Two.*One.*initial/s);
    for (const page of ["timeline", "info/trunk", "finfo?name=run", "brlist", "reportlist", "stat"])
      expect(
        `${fossil(folder, ["test-http", "a.fossil"], { input: `GET /${page} HTTP/1.0\r\n\r\n` })}`,
      ).toMatch(/^HTTP\/1.\d 200|^Status: 200/);
    expectAsRebuilt(folder, "a.fossil");
  });

  test("finds the newest version whole and older ones as deltas, also after going back to an old one", () => {
    const { folder, repository } = fresh();
    const hashes = [1, 2, 3, 1].map((version) => {
      repository.commit({ files: { essay: essay(version) }, comment: "Edit" });
      return repository.readCheckin("tip").files[0].hash;
    });
    const isDelta = (hash) =>
      query(folder, "a.fossil", `SELECT 1 FROM blob JOIN delta USING (rid) WHERE uuid = '${hash}'`).length;
    expect(hashes.slice(1).map(isDelta)).toEqual([1, 1, 0]);
    expectAsRebuilt(folder, "a.fossil");
  });

  // The exported tree equals the check-in only where it keeps its link and its executable bit.
  test.skipIf(!hasLinks || !hasModes)(
    "accepts a commit on its own SHA1 history, in which unchanged files keep their names",
    async () => {
      const folder = copyOfSample();
      const repository = openRepository(folder.path("sample.fossil"), { write: true });
      const before = repository.readCheckin("v1").files;
      await repository.exportCheckin("v1", folder.path("tree"));
      folder.write("tree/zz", "new");
      const hash = repository.commit({
        folder: folder.path("tree"),
        parent: "v1",
        branch: "again",
        comment: "One",
      });
      expect(repository.readCheckin(hash).files.slice(0, -1)).toEqual(before);
      expect(`${fossil(folder, ["test-integrity", "--parse", "-R", "sample.fossil"])}`).toContain(
        "checked:  0 errors",
      );
    },
  );

  test("keeps its rules: a closed leaf and shunned content are refused, and a private parent has a private child", () => {
    const { folder, repository } = fresh();
    const hash = repository.commit({ files: { a: essay(1) }, comment: "One" });
    query(
      folder,
      "a.fossil",
      `INSERT INTO shun(uuid) VALUES (lower(hex(sha3('bad', 256)))); INSERT INTO private SELECT rid FROM blob WHERE uuid = '${hash}'`,
    );
    expect(() => repository.commit({ files: { b: "bad" }, comment: "Two" })).toThrow(coded("SHUNNED"));
    const child = repository.commit({ files: { a: essay(2) }, comment: "Two" });
    expect(
      query(
        folder,
        "a.fossil",
        "SELECT count(*) FROM private; SELECT count(*) FROM delta WHERE srcid IN private AND rid NOT IN private",
      ),
    ).toEqual(["3", "0"]);
    fossil(folder, ["tag", "add", "--raw", "closed", child, "-R", "a.fossil", "--user", "ada"]);
    expect(() => repository.commit({ files: { b: "" }, comment: "Three" })).toThrow(coded("CLOSED_LEAF"));
  });

  test("may close the newer leaf of a fork, and commits then go to the open one", () => {
    const { folder, repository } = fresh();
    const parent = repository.resolve("trunk");
    const [open, closed] = ["a", "b"].map((name) =>
      repository.commit({ files: { [name]: "" }, comment: name, parent }),
    );
    fossil(folder, ["tag", "add", "--raw", "closed", closed, "-R", "a.fossil", "--user", "ada"]);
    expect(repository.readCheckin(repository.commit({ files: { c: "" }, comment: "c" })).parents).toEqual([
      open,
    ]);
  });
});
