import { linkSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { noise } from "../../../../tests/tools/bytes";
import { folderWith } from "../../../../tests/tools/folder";
import { coded, fresh } from "../../../../tests/tools/new-repository";
import { hasLinks, hasModes } from "../../../../tests/tools/system";
import { tampered } from "../../../../tests/tools/tamper";
import { createRepository, openRepository } from "../index";

const pathsOf = (repository, name) => repository.readCheckin(name).files.map(({ path }) => path);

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

test("no commit is dated past what a manifest can hold", () => {
  const { repository } = fresh();
  repository.commit({ files: { a: "" }, comment: "Last", date: "9999-12-31T23:59:59.999Z" });
  expect(() => repository.commit({ files: { b: "" }, comment: "Later" })).toThrow(RangeError);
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
  ...["", "/a", "b/", "../b", "b//c", "b\\c", "b\nc", "b\0", "d/.fslckout", "_FOSSIL_/d", "a/b"].map(
    (path) => [{ files: { 0: "stored first", [path]: "x" } }, coded("UNSAFE_PATH")],
  ),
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
  ...["yesterday", "2024-02-30", "2024-13-01"].map((date) => [{ date }, RangeError]),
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
  if (hasLinks) symlinkSync("deep", folder.path("link"));
  linkSync(folder.path("a.fossil"), folder.path("alias"));
  repository.commit({ folder: folder.root, comment: "Two" });
  expect(repository.readCheckin("tip").files.map(({ path, mode }) => `${path} ${mode}`)).toEqual([
    ".hidden file",
    "deep/é file",
    ...(hasLinks ? ["link symlink"] : []),
    hasModes ? "run executable" : "run file",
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

test("a committed file that holds a newer manifest does not become the next parent", () => {
  const other = fresh().repository;
  const manifest = other.readArtifact(
    other.commit({ files: { x: "x" }, comment: "x", date: new Date("2099-01-01") }),
  );
  const { repository } = fresh();
  const first = repository.commit({ files: { manifest }, comment: "One" });
  expect(repository.readCheckin(repository.commit({ files: { b: "b" }, comment: "Two" })).parents).toEqual([
    first,
  ]);
});
