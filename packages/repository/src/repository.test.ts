import { lstatSync, mkdirSync, readdirSync, readlinkSync, renameSync, symlinkSync } from "node:fs";
import { normalize } from "node:path";
import { describe, expect, test } from "vitest";
import { expectBytes, noise } from "../../../tests/tools/bytes";
import { folderWith } from "../../../tests/tools/folder";
import { copyOfSample, notes, SAMPLE } from "../../../tests/tools/sample-repository";
import { hasFolderLinks, hasFreeNames, hasLinks, hasModes } from "../../../tests/tools/system";
import { framed, sealed, tampered } from "../../../tests/tools/tamper";
import { openRepository } from "./index";

const repository = openRepository(SAMPLE);
const coded = (code, more = {}) => expect.objectContaining({ name: "RepositoryError", code, ...more });
const DATE = "D 2021-01-01T00:00:00\n";
const notesAt = (name) => repository.readCheckin(name).files.find(({ path }) => path === "notes.txt").hash;

test("a check-in has its files, with escaped names, modes and both kinds of hash", () => {
  const { files, ...summary } = repository.readCheckin("v1");
  expect(summary).toMatchObject({
    date: "2020-01-02T10:00:30.000Z",
    user: "tester",
    comment: "Step 0: naïve \\ words",
    branch: "trunk",
  });
  expect(files.map(({ path, mode }) => `${mode} ${path}`)).toEqual([
    "file a b",
    "file a!",
    "file deep/café.bin",
    "symlink link",
    "file notes.txt",
    "executable run.sh",
  ]);
  expect([summary.hash.length, repository.resolve("tip").length]).toEqual([40, 64]);
  expectBytes(repository.readFile("v1", "deep/café.bin"), noise(300));
  expect(`${Buffer.from(repository.readArtifact(notesAt("v1").slice(0, 8).toUpperCase()))}`).toBe(notes(0));
});

test("delta manifests, renames, merges and amendments show", () => {
  expect(repository.readCheckin("2020-01-04").files.find(({ oldPath }) => oldPath)).toMatchObject({
    path: "renamed",
    oldPath: "a!",
  });
  const merge = repository.readCheckin("feature");
  expect(merge).toMatchObject({ user: "editor", comment: "Amended comment", tags: ["amended", "feature"] });
  expect(merge.parents).toEqual(["2020-01-04", "2020-01-05"].map(repository.resolve));
  expect(merge.files.map(({ path }) => path)).not.toContain("run.sh");
});

test("the timeline is newest first, whole or from one check-in", () => {
  const days = (options) =>
    repository
      .timeline(options)
      .map(({ date }) => date[9])
      .join("");
  expect([days(), days({ limit: 2 }), days({ from: "2020-01-05" })]).toEqual(["876543221", "87", "5221"]);
});

test("a result is the caller's own", () => {
  repository.readFile("v1", "notes.txt").fill(0);
  expect(`${Buffer.from(repository.readFile("v1", "notes.txt"))}`).toBe(notes(0));
});

test("unknown names are coded errors, and stay text in a query", () => {
  for (const name of ["", "current", "x' OR 1=1 --", "tag:*", "root:".repeat(1e5)])
    expect(() => repository.resolve(name)).toThrow(coded("UNKNOWN_NAME"));
  expect(() => repository.readFile("tip", "nothing")).toThrow(coded("NO_SUCH_FILE"));
});

test("an ambiguous prefix lists its candidates", () => {
  const { path, sql } = tampered();
  sql(
    "UPDATE blob SET uuid = 'abcd' || substr(uuid, 5) WHERE uuid IN (?, ?)",
    repository.resolve("v1"),
    repository.resolve("tip"),
  );
  const candidates = ["v1", "tip"].map((name) => `abcd${repository.resolve(name).slice(4)}`).sort();
  for (const method of ["resolve", "readArtifact"])
    expect(() => openRepository(path)[method]("abcd")).toThrow(coded("AMBIGUOUS_NAME", { candidates }));
});

test("a path may hold what an address would misread", () => {
  const folder = copyOfSample();
  const path = folder.path(hasFreeNames ? "a b?mode=rw#%41é" : "a b&mode=rw#%41é");
  renameSync(folder.path("sample.fossil"), path);
  expect(openRepository(path).resolve("tip")).toBe(repository.resolve("tip"));
});

test("other files are no repository", () => {
  const { path, sql } = tampered();
  sql("DROP TABLE delta");
  const folder = folderWith({ empty: "", text: "some text" });
  for (const other of [path, folder.path("empty"), folder.path("text")])
    expect(() => openRepository(other)).toThrow(coded("NOT_A_REPOSITORY"));
});

test("a clearsigned manifest is read, and text that is not UTF-8 does no harm", () => {
  const { path, sql, addArtifact, addCheckin } = tampered();
  const cards = sealed(`${DATE}F _FOSSIL_ ${addArtifact("x")}\nF one ${addArtifact("x")} \n`);
  addCheckin(
    `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA1\n\n${cards}-----BEGIN PGP SIGNATURE-----\n\nabc\n-----END PGP SIGNATURE-----\n`,
  );
  sql("UPDATE event SET comment = CAST(x'ff' AS TEXT)");
  expect(openRepository(path).readCheckin("tip")).toMatchObject({
    comment: "\ufffd",
    files: [{ path: "one" }],
  });
  expect(openRepository(path).verify().faults).toEqual([]);
});

describe("faults", () => {
  const RID = "(SELECT rid FROM blob WHERE uuid = ?1)";
  test.each([
    ["BAD_COMPRESSION", "UPDATE blob SET content = substr(content, 1, 12) WHERE uuid = ?1"],
    ["BAD_SIZE", "UPDATE blob SET content = ?2 WHERE uuid = ?1", framed(Buffer.from("x"), 0xffffffff)],
    ["BAD_SIZE", "UPDATE blob SET content = ?2 WHERE uuid = ?1", framed(Buffer.alloc(1e6), 5)],
    ["BAD_SIZE", "UPDATE blob SET size = 1e15 WHERE uuid = ?1"],
    ["BAD_DELTA", "UPDATE blob SET content = ?2 WHERE uuid = ?1", framed(Buffer.from("no delta"))],
    ["DELTA_CYCLE", "UPDATE delta SET srcid = rid WHERE rid = RID"],
    ["MISSING_ARTIFACT", "UPDATE delta SET srcid = 9999 WHERE rid = RID"],
  ])("%s names the artifact, when read and when verified (%#)", (code, statement, ...values) => {
    const { path, sql } = tampered();
    const artifact = notesAt("v1");
    sql("PRAGMA foreign_keys = OFF");
    sql(statement.replace("RID", RID), artifact, ...values);
    expect(() => openRepository(path).readFile("v1", "notes.txt")).toThrow(
      coded(code, { artifact, message: expect.stringContaining(artifact) }),
    );
    expect(openRepository(path).verify().faults).toMatchObject([{ code, artifact }]);
  });

  test("verify reports each fault and goes on", () => {
    const { path, sql, addArtifact, addCheckin } = tampered();
    const [file, lost] = [addArtifact("abc"), repository.readCheckin("v1").files[0].hash];
    sql("UPDATE blob SET content = ? WHERE uuid = ?", framed(Buffer.from("abd")), file);
    const badZ = addArtifact(`C text\n${DATE}Z ${"0".repeat(32)}\n`);
    const badR = addCheckin(sealed(`${DATE}R ${"0".repeat(32)}\n`));
    sql("INSERT INTO blob(size, uuid) VALUES (-1, ?)", "1".repeat(40));
    const found = (options) =>
      openRepository(path)
        .verify(options)
        .faults.map(({ code, artifact }) => `${code} ${artifact}`)
        .sort();
    expect(found()).toEqual([`BAD_Z_CARD ${badZ}`, `HASH_MISMATCH ${file}`]);
    expect(found({ rCards: true })).toEqual([`BAD_R_CARD ${badR}`, ...found()]);
    sql("PRAGMA foreign_keys = OFF");
    sql("DELETE FROM blob WHERE uuid = ?", lost);
    expect(openRepository(path).verify()).toMatchObject({
      phantoms: 1,
      faults: expect.arrayContaining([expect.objectContaining({ message: expect.stringContaining(lost) })]),
    });
  });
});

describe("exportCheckin", () => {
  test("writes files in folders, and replaces nothing", async () => {
    const { folder, path, addArtifact, addCheckin } = tampered();
    addCheckin(sealed(`${DATE}F a\\sb ${addArtifact("one")} x\nF deep/café ${addArtifact("two")}\n`));
    const exported = () => openRepository(path).exportCheckin("tip", folder.path("out"));
    await exported();
    expect(["a b", "deep/café"].map((name) => `${folder.read(`out/${name}`)}`)).toEqual(["one", "two"]);
    await expect(exported()).rejects.toMatchObject({ code: "ENOTEMPTY" });
  });

  test.skipIf(!hasLinks)("writes files, modes and links, and replaces nothing", async () => {
    const folder = folderWith({ mine: "kept" });
    await repository.exportCheckin("v1", folder.root);
    expect(folder.names()).toEqual(["a b", "a!", "deep", "link", "mine", "notes.txt", "run.sh"]);
    expect(readlinkSync(folder.path("link"))).toBe(normalize("deep/café.bin"));
    if (hasModes) expect(lstatSync(folder.path("run.sh")).mode & 0o100).toBe(0o100);
    await expect(repository.exportCheckin("tip", folder.root)).rejects.toMatchObject({ code: "ENOTEMPTY" });
    expect(`${folder.read("notes.txt")}`).toBe(notes(0));
  });

  test.each([
    ["BAD_MANIFEST", "F ../escaped HASH\n"],
    ["BAD_MANIFEST", "F /escaped HASH\n"],
    ["BAD_MANIFEST", "F a/\\.\\./\\.\\./escaped HASH\n"],
    ["UNSAFE_PATH", "F ..\\\\escaped HASH\n"],
    ["UNSAFE_PATH", "F up HASH l\nF up/escaped HASH\n"],
    ["MISSING_ARTIFACT", `F first HASH\nF second ${"0".repeat(40)}\n`],
  ])("%s for %j, with nothing written", async (code, cards) => {
    const { folder, path, addArtifact, addCheckin } = tampered();
    addCheckin(sealed(DATE + cards.replaceAll("HASH", addArtifact(".."))));
    await expect(openRepository(path).exportCheckin("tip", folder.path("out"))).rejects.toEqual(coded(code));
    expect(folder.names()).toEqual(["sample.fossil"]);
  });

  test("an abort removes what the export wrote, and nothing else", async () => {
    const folder = folderWith();
    const controller = new AbortController();
    const work = repository.exportCheckin("v1", folder.path("out/one"), controller);
    folder.write("out/other", "kept");
    controller.abort();
    await expect(work).rejects.toThrow();
    expect(readdirSync(folder.path("out"))).toEqual(["other"]);
  });

  test.skipIf(!hasFolderLinks)("does not follow a link that the folder has", async () => {
    const [folder, outside] = [folderWith(), folderWith()];
    mkdirSync(folder.path("out"));
    symlinkSync(outside.root, folder.path("out/deep"), "junction");
    await expect(repository.exportCheckin("v1", folder.path("out"))).rejects.toMatchObject({
      code: "ENOTEMPTY",
    });
    expect([outside.names(), readdirSync(folder.path("out"))]).toEqual([[], ["deep"]]);
  });
});
