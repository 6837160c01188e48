import { linkSync, mkdirSync, readlinkSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { noise } from "../../../../testing/bytes";
import { expectAsRebuilt, query } from "../../../../testing/derived-tables";
import { folderWith } from "../../../../testing/folder";
import { fossil, hasFossil } from "../../../../testing/fossil";
import { copyOfSample } from "../../../../testing/sample-repository";
import { tampered } from "../../../../testing/tamper";
import { createRepository, openRepository } from "../index";

const coded = (code) => expect.objectContaining({ name: "RepositoryError", code });
const essay = (version) => `${Buffer.from(noise(3000)).toString("hex")} version ${version}\n`;
const pathsOf = (repository, name) => repository.readCheckin(name).files.map(({ path }) => path);

function fresh() {
  const folder = folderWith();
  return { folder, repository: createRepository(folder.path("a.fossil"), { user: "ada" }) };
}

afterEach(() => vi.unstubAllEnvs());

test("files change, other files stay, and a null deletes", () => {
  const { folder, repository } = fresh();
  const first = repository.commit({
    files: { "a b": "é", "d/bin": noise(9), run: { content: "#!", mode: "executable" } },
    comment: "One\nline \\ two",
  });
  const second = repository.commit({
    files: new Map([
      ["a b", null],
      ["run", "#!/bin/sh"],
    ]),
    comment: "Two",
    user: "bob",
    tags: ["v1"],
  });
  expect(repository.readCheckin("v1")).toMatchObject({
    hash: second,
    user: "bob",
    parents: [first],
    files: [{ path: "d/bin" }, { path: "run", mode: "executable" }],
  });
  expect(repository.readCheckin(first)).toMatchObject({
    user: "ada",
    comment: "One\nline \\ two",
    branch: "trunk",
  });
  expect([first.length, `${Buffer.from(repository.readFile(first, "a b"))}`, folder.names()]).toEqual([
    64,
    "é",
    ["a.fossil"],
  ]);
  expect(repository.verify({ rCards: true }).faults).toEqual([]);
});

test("the parent is the head of the branch, or of trunk for a new one", () => {
  const { repository } = fresh();
  const add = (name, more) => repository.commit({ files: { [name]: name }, comment: name, ...more });
  const hashes = [
    add("a"),
    add("b", { branch: "side" }),
    add("c"),
    add("d", { branch: "side" }),
    add("e", { parent: "start:side" }),
  ];
  expect(
    hashes.map((hash) => [pathsOf(repository, hash).join(""), repository.readCheckin(hash).tags.join()]),
  ).toEqual([
    ["a", "trunk"],
    ["ab", "side"],
    ["ac", "trunk"],
    ["abd", "side"],
    ["abe", "side"],
  ]);
});

test("a history with dates before the repository was made is not hidden by its first check-in", () => {
  const { repository } = fresh();
  for (const year of [2001, 2002])
    repository.commit({ files: { [year]: "" }, comment: "Old", date: `${year}-02-03 04:05` });
  expect(repository.readCheckin("trunk")).toMatchObject({
    date: "2002-02-03T04:05:00.000Z",
    files: { length: 2 },
  });
});

test("changing an array after it was committed does no harm", () => {
  const { repository } = fresh();
  const bytes = noise(100);
  repository.commit({ files: { a: bytes }, comment: "One" });
  bytes.fill(0);
  repository.commit({ files: { b: "" }, comment: "Two" });
  expect([repository.readFile("tip", "a"), repository.verify({ rCards: true }).faults]).toEqual([
    noise(100),
    [],
  ]);
});

test.each([
  [{ files: { a: "1" } }, coded("NO_CHANGES")],
  [{ files: {}, tags: ["v1"] }, coded("NO_CHANGES")],
  ...["", "/a", "b/", "../b", "b//c", "b\\c", "b\nc", "b\0", "d/.fslckout", "a/b"].map((path) => [
    { files: { 0: "stored first", [path]: "x" } },
    coded("UNSAFE_PATH"),
  ]),
  [{ files: { b: { content: "", mode: "symlink" } } }, coded("UNSAFE_PATH")],
  [{ files: { b: null } }, coded("NO_SUCH_FILE")],
  ...[
    { comment: " " },
    { comment: "a\0" },
    { comment: "\ud83d" },
    { user: "" },
    { branch: "a\nb" },
    { tags: [""] },
    { files: { b: "\ud83d" } },
  ].map((options) => [options, coded("INVALID_TEXT")]),
  [{ parent: "nonsense" }, coded("UNKNOWN_NAME")],
  [{ date: "yesterday" }, RangeError],
  [{ files: { b: { content: "x", mode: "fifo" } } }, RangeError],
  ...[
    { files: { b: 7 } },
    { files: { b: undefined } },
    { files: ["b"] },
    { folder: "." },
    { tags: "v1" },
    { comment: undefined },
  ].map((options) => [options, TypeError]),
])("%j is refused, and leaves the file as it was", (options, error) => {
  const { folder, repository } = fresh();
  repository.commit({ files: { a: "1" }, comment: "One" });
  const before = folder.read("a.fossil");
  expect(() => repository.commit({ files: { b: "2" }, comment: "Two", ...options })).toThrow(error);
  expect([folder.read("a.fossil").equals(before), folder.names()]).toEqual([true, ["a.fossil"]]);
});

test("a folder is the whole tree, without the repository and the databases of checkouts", () => {
  const { folder, repository } = fresh();
  repository.commit({ files: { gone: "x" }, comment: "One" });
  mkdirSync(folder.path("deep/empty"), { recursive: true });
  for (const name of [".hidden", "deep/é", ".fslckout", "deep/_FOSSIL_-journal"]) folder.write(name, name);
  writeFileSync(folder.path("run"), "", { mode: 0o755 });
  symlinkSync("deep", folder.path("link"));
  linkSync(folder.path("a.fossil"), folder.path("alias"));
  repository.commit({ folder: folder.root, comment: "Two" });
  expect(repository.readCheckin("tip").files.map(({ path, mode }) => `${path} ${mode}`)).toEqual([
    ".hidden file",
    "deep/é file",
    "link symlink",
    "run executable",
  ]);
  expect(() => repository.commit({ folder: folder.root, comment: "Three" })).toThrow(coded("NO_CHANGES"));
});

test("nothing is replaced by a new repository, and one opened for reading stays as it is", async () => {
  const { folder } = fresh();
  expect(() => createRepository(folder.path("a.fossil"))).toThrow(
    expect.objectContaining({ code: "EEXIST" }),
  );
  const reading = openRepository(folder.path("a.fossil"));
  expect(() => reading.commit({ files: { a: "" }, comment: "One" })).toThrow(coded("READ_ONLY"));
  await expect(reading.pull()).rejects.toThrow(coded("READ_ONLY"));
});

test.each([
  "UPDATE config SET value = '2011-04-25 19:50' WHERE name = 'aux-schema'",
  "DROP TABLE cherrypick",
])("after %s, the repository can be read but not written", (change) => {
  const { folder, sql } = tampered();
  sql(change);
  expect(() => openRepository(folder.path("sample.fossil"), { write: true })).toThrow(coded("OLD_SCHEMA"));
  expect(openRepository(folder.path("sample.fossil")).timeline()).toHaveLength(9);
});

test("the user defaults to the first name in the environment that the repository knows, and else to its owner", () => {
  const folder = folderWith();
  for (const name of ["FOSSIL_USER", "USER", "LOGNAME", "USERNAME"])
    vi.stubEnv(name, name === "USER" ? "eve" : "");
  createRepository(folder.path("a.fossil")).close();
  const repository = openRepository(folder.path("a.fossil"), { write: true });
  const users = ["stranger", "developer"].map((name) => {
    vi.stubEnv("USER", name);
    return repository.readCheckin(repository.commit({ files: { [name]: "" }, comment: "One" })).user;
  });
  expect(users).toEqual(["eve", "developer"]);
});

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
    expect([
      `${folder.read("work/e s")}`,
      statSync(folder.path("work/run")).mode & 0o100,
      readlinkSync(folder.path("work/link")),
    ]).toEqual([essay(3), 0o100, "run"]);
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

  test("accepts a commit on its own SHA1 history, in which unchanged files keep their names", async () => {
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
  });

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
});
