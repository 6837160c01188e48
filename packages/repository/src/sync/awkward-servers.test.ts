// Cases in which a sync could end without an error, though the two sides differ.
import { copyFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { noise } from "../../../../tests/tools/bytes";
import { artifactsOf, query } from "../../../../tests/tools/derived-tables";
import { hasFossil } from "../../../../tests/tools/fossil";
import { fossilServer, LOGIN } from "../../../../tests/tools/fossil-server";
import { coded, fresh } from "../../../../tests/tools/new-repository";
import { openRepository } from "../index";

const text = Buffer.from(noise(1000)).toString("hex");

/** Two copies of a new repository, of which `a.fossil` is served. */
async function twoSides(settings) {
  const { folder, repository: theirs } = fresh();
  copyFileSync(folder.path("a.fossil"), folder.path("b.fossil"));
  query(folder, "a.fossil", "UPDATE user SET login = 'tester' WHERE login = 'ada'");
  const url = await fossilServer(folder, "a.fossil", settings);
  const expectLevel = () => expect(artifactsOf(folder, "b.fossil")).toEqual(artifactsOf(folder, "a.fossil"));
  return { folder, url, theirs, ours: openRepository(folder.path("b.fossil"), { write: true }), expectLevel };
}

/** Commits a version of the file `x`, and returns the file's hash. */
const edit = (repository, ending, date) =>
  repository.readCheckin(repository.commit({ files: { x: text + ending }, comment: "Edit", date })).files[0]
    .hash;

describe.skipIf(!hasFossil)("with fossil server", { tags: ["slow"] }, () => {
  test("a private file becomes public once the server has shown that it has it", async () => {
    const { folder, url, theirs, ours } = await twoSides();
    const [shared] = [edit(ours, "shared"), edit(ours, "secret")];
    query(
      folder,
      "b.fossil",
      "INSERT INTO private SELECT rid FROM blob WHERE rid > 1; DELETE FROM unclustered WHERE rid > 1",
    );
    edit(theirs, "shared", "2031-01-01");
    await ours.sync(url, LOGIN);
    const state = `SELECT rid IN private, rid IN (SELECT rid FROM delta) FROM blob WHERE uuid = '${shared}'; SELECT count(*) FROM private`;
    expect([query(folder, "b.fossil", state), artifactsOf(folder, "a.fossil").length]).toEqual([
      ["0,0", "3"],
      3,
    ]);
  });

  test("two versions that the server sends as deltas against each other both arrive", async () => {
    const { url, theirs, ours, expectLevel } = await twoSides();
    for (const [ending, day] of [
      ["", 5],
      ["b", 6],
      ["", 4],
    ])
      edit(theirs, ending, `2024-01-0${day}`);
    await ours.pull(url);
    expectLevel();
  });

  test("a version arrives though the one before it is shunned here", async () => {
    const { folder, url, theirs, ours } = await twoSides();
    query(folder, "b.fossil", `INSERT INTO shun(uuid) VALUES ('${edit(theirs, "bad")}')`);
    edit(theirs, "good");
    await ours.pull(url);
    expect(`${Buffer.from(ours.readFile("trunk", "x"))}`).toBe(`${text}good`);
  });

  test("a push ends though the server has shunned the source of a delta", async () => {
    const { folder, url, theirs, ours } = await twoSides();
    const hashes = ["", "bad", "good"].map((ending) => edit(ours, ending));
    query(folder, "a.fossil", `INSERT INTO shun(uuid) VALUES ('${hashes[1]}')`);
    await ours.push(url, LOGIN);
    expect(artifactsOf(folder, "a.fossil")).toEqual(
      artifactsOf(folder, "b.fossil").filter((hash) => hash !== hashes[1]),
    );
    expect(theirs.verify().faults).toEqual([]);
  });

  test("what was pushed elsewhere before is missed by a sync without the right, and is sent in a sound order", async () => {
    const { folder, url, theirs, ours, expectLevel } = await twoSides();
    for (const ending of "abcd") edit(ours, ending);
    query(folder, "b.fossil", "DELETE FROM unsent");
    await expect(ours.sync(url)).rejects.toThrow(coded("NOT_AUTHORIZED"));
    const faults = [];
    await ours.push(url, { ...LOGIN, onProgress: () => faults.push(...theirs.verify().faults) });
    expect(faults).toEqual([]);
    expectLevel();
  });

  test("a push gets past more phantoms than the server asks for at a time", async () => {
    const { folder, url, ours, expectLevel } = await twoSides();
    query(
      folder,
      "a.fossil",
      `INSERT INTO blob(rcvid, size, uuid) SELECT 0, -1, lower(hex(randomblob(32))) FROM generate_series(1, 600);
      INSERT INTO phantom SELECT rid FROM blob WHERE size < 0`,
    );
    edit(ours, "");
    query(folder, "b.fossil", "DELETE FROM unsent");
    await ours.push(url, LOGIN);
    expectLevel();
  });

  test("a server whose replies have no room for an artifact is an error", async () => {
    const { url, theirs, ours } = await twoSides({ "max-download": 30 });
    edit(theirs, "");
    await expect(ours.pull(url)).rejects.toThrow(/announces artifact \w+, but never brings it/);
  });
});
