import { copyFileSync, mkdirSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { noise } from "../../../../tests/tools/bytes";
import { artifactsOf, expectAsRebuilt, query } from "../../../../tests/tools/derived-tables";
import { folderWith } from "../../../../tests/tools/folder";
import { fossil, hasFossil } from "../../../../tests/tools/fossil";
import { fossilServer, LOGIN, mockServer, withLogin } from "../../../../tests/tools/fossil-server";
import { coded } from "../../../../tests/tools/new-repository";
import { copyOfSample } from "../../../../tests/tools/sample-repository";
import { cloneRepository, createRepository, openRepository } from "../index";

const text = Buffer.from(noise(2000)).toString("hex");

function commitMany(repository, count, name) {
  for (let step = 0; step < count; step++)
    repository.commit({ files: { [name]: `${text} ${name} ${step}` }, comment: `${name} ${step}` });
}

/** A server with `count` commits of ours, and a clone that was made before them. */
async function serverAndClone(count, settings) {
  const folder = folderWith();
  const origin = createRepository(folder.path("origin.fossil"), { user: "tester" });
  const url = await fossilServer(folder, "origin.fossil", settings);
  const clone = await cloneRepository(url, folder.path("clone.fossil"));
  commitMany(origin, count, "theirs");
  return { folder, origin, url, clone };
}

function expectEqual(folder, ...names) {
  for (const name of names.slice(1)) expect(artifactsOf(folder, name)).toEqual(artifactsOf(folder, names[0]));
  for (const name of names) expectAsRebuilt(folder, name);
}

describe.skipIf(!hasFossil)("with fossil server", { tags: ["slow"] }, () => {
  test.each([5_000_000, 600])(
    "a clone in replies of %d bytes has Fossil's own history, SHA1 and SHA3",
    async (limit) => {
      const folder = copyOfSample();
      const url = await fossilServer(folder, "sample.fossil", { "max-download": limit });
      const progress = [];
      const clone = await cloneRepository(withLogin(url), folder.path("clone.fossil"), {
        onProgress: (step) => progress.push(step),
      });
      const origin = openRepository(folder.path("sample.fossil"));
      const shared = query(
        folder,
        "sample.fossil",
        "SELECT uuid FROM blob WHERE size >= 0 AND rid NOT IN private ORDER BY 1",
      );
      expect(artifactsOf(folder, "clone.fossil").map((hash) => `'${hash}'`)).toEqual(shared);
      expect([clone.received, progress.at(-1)]).toEqual([
        shared.length,
        { done: shared.length, total: shared.length },
      ]);
      for (const { hash } of clone.timeline())
        expect(clone.readCheckin(hash)).toEqual(origin.readCheckin(hash));
      expectAsRebuilt(folder, "clone.fossil");
      expect(query(folder, "clone.fossil", "SELECT value FROM config WHERE name GLOB 'last-sync*'")).toEqual([
        `'${url.replace("//", "//ada@")}'`,
      ]);
      expect(folder.read("clone.fossil").includes("s3cr")).toBe(false);
    },
  );

  test("a clone has room for more waiting deltas than it keeps in memory", async () => {
    const folder = folderWith();
    const origin = createRepository(folder.path("origin.fossil"), { user: "tester" });
    for (let version = 1; version <= 5; version++)
      origin.commit({
        files: { large: Buffer.concat([noise(1e6), noise(1e7, version + 1)]) },
        comment: "Large",
      });
    const clone = await cloneRepository(
      await fossilServer(folder, "origin.fossil"),
      folder.path("clone.fossil"),
    );
    expect(clone.verify()).toMatchObject({ artifacts: 11, phantoms: 0, faults: [] });
  });

  test("a pull follows clusters through small replies, and keeps the newest version whole", async () => {
    const { folder, clone } = await serverAndClone(120, { "max-download": 3000 });
    expect(await clone.pull()).toEqual({ received: 241, sent: 0, needsRebuild: false });
    expectEqual(folder, "origin.fossil", "clone.fossil");
    const whole = query(
      folder,
      "clone.fossil",
      "SELECT uuid FROM blob WHERE size BETWEEN 4000 AND 4100 AND rid NOT IN (SELECT rid FROM delta)",
    );
    expect(whole).toEqual([`'${clone.readCheckin("tip").files[0].hash}'`]);
    expect(await clone.pull()).toMatchObject({ received: 0 });
  });

  test("a sync brings both sides level, and Fossil pushes from our clone", async () => {
    const { folder, url, clone } = await serverAndClone(3);
    commitMany(clone, 60, "ours");
    clone.commit({ files: { large: noise(3_000_000), larger: noise(3_000_001, 2) }, comment: "Large" });
    clone.tag("v1", "tip");
    expect(await clone.sync(undefined, LOGIN)).toMatchObject({ sent: 124 });
    expectEqual(folder, "origin.fossil", "clone.fossil");
    expect(await clone.push(undefined, LOGIN)).toMatchObject({ sent: 0 });
    commitMany(clone, 1, "more");
    fossil(folder, ["push", withLogin(url), "--once", "--user", "developer", "-R", "clone.fossil"]);
    expect(artifactsOf(folder, "origin.fossil")).toEqual(
      expect.arrayContaining(artifactsOf(folder, "clone.fossil")),
    );
  });

  test("wiki pages and tickets are passed on to a third repository, which is found through clusters", async () => {
    const { folder, clone } = await serverAndClone(0);
    copyFileSync(folder.path("origin.fossil"), folder.path("third.fossil"));
    const origin = openRepository(folder.path("origin.fossil"), { write: true });
    commitMany(origin, 300, "theirs");
    expect(await clone.pull()).toMatchObject({ needsRebuild: false });
    for (const command of [
      "wiki create Page",
      "ticket add title Fault",
      "wiki create Note --technote 2020-01-01",
    ]) {
      fossil(folder, [...command.split(" "), "-R", "origin.fossil"], { input: "Some\nlines\n" });
      expect(await clone.pull()).toMatchObject({ received: 1, needsRebuild: true });
    }
    await clone.push(await fossilServer(folder, "third.fossil"), LOGIN);
    expect(artifactsOf(folder, "third.fossil")).toEqual(artifactsOf(folder, "origin.fossil"));
    expect(`${fossil(folder, ["wiki", "export", "Page", "-R", "third.fossil"])}`).toBe("Some\nlines\n");
  });

  test("a check-in that Fossil gives another parent has it here too", async () => {
    const { folder, origin, clone } = await serverAndClone(3);
    await clone.pull();
    const [third, , first] = origin.timeline().map(({ hash }) => hash);
    mkdirSync(folder.path("work"));
    for (const args of [
      ["open", "../origin.fossil"],
      ["reparent", third, first],
    ])
      fossil(folder, args, { cwd: folder.path("work") });
    await clone.pull();
    expect(clone.readCheckin(third).parents).toEqual([first]);
    expectAsRebuilt(folder, "clone.fossil");
  });

  test("private and shunned artifacts are not sent, nor shunned ones stored", async () => {
    const { folder, origin, clone } = await serverAndClone(1);
    commitMany(clone, 2, "ours");
    const [shunned, unwanted] = [clone, origin].map((side) => side.readCheckin("tip").files[0].hash);
    mkdirSync(folder.path("work"));
    const cwd = folder.path("work");
    const user = ["--user", clone.timeline()[0].user];
    fossil(folder, ["open", "--nosync", "../clone.fossil"], { cwd });
    folder.write("work/ours", `${text} a secret`);
    fossil(folder, ["commit", "--private", "--nosync", "-m", "Secret", ...user], { cwd });
    query(folder, "clone.fossil", `INSERT INTO shun(uuid) VALUES ('${shunned}'), ('${unwanted}')`);
    const hidden = [clone.resolve("private"), clone.readCheckin("private").files[0].hash, shunned];
    await clone.sync(undefined, LOGIN);
    const [theirs, ours] = ["origin.fossil", "clone.fossil"].map((name) => artifactsOf(folder, name));
    expect([
      ours.filter((hash) => !theirs.includes(hash)),
      theirs.filter((hash) => !ours.includes(hash)),
    ]).toEqual([hidden.sort(), [unwanted]]);
    expect(origin.verify().faults).toEqual([]);
  });

  test("an interrupted pull keeps what it had checked, and the next goes on", async () => {
    const { folder, clone } = await serverAndClone(30, { "max-download": 3000 });
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 5 && controller.abort(new Error("Enough"));
    await expect(clone.pull(undefined, { signal: controller.signal, onProgress })).rejects.toThrow("Enough");
    const kept = clone.verify();
    expect([kept.faults, kept.artifacts > 5, kept.artifacts < 61]).toEqual([[], true, true]);
    expect(await clone.pull()).toMatchObject({ received: 61 - kept.artifacts });
    expectEqual(folder, "origin.fossil", "clone.fossil");
  });

  test("a wrong password, a missing right and another project have their codes", async () => {
    const { folder, url, clone } = await serverAndClone(1);
    const wrong = { user: "ada", password: "wrong" };
    await expect(cloneRepository(url, folder.path("x"), wrong)).rejects.toThrow(coded("LOGIN_FAILED"));
    await expect(clone.pull(url, wrong)).rejects.toThrow(coded("LOGIN_FAILED"));
    await expect(createRepository(folder.path("other.fossil")).pull(url)).rejects.toThrow(
      coded("WRONG_PROJECT"),
    );
    commitMany(clone, 1, "ours");
    for (const verb of ["push", "sync"]) await expect(clone[verb]()).rejects.toThrow(coded("NOT_AUTHORIZED"));
    expect(clone.timeline()).toHaveLength(3);
    expect(await clone.push(url, LOGIN)).toMatchObject({ sent: 2 });
    expect(await clone.sync()).toMatchObject({ sent: 0 });
    query(folder, "origin.fossil", "UPDATE user SET cap = '' WHERE login IN ('nobody', 'anonymous')");
    await expect(cloneRepository(url, folder.path("x"))).rejects.toThrow(coded("NOT_AUTHORIZED"));
    expect(folder.names().filter((name) => name === "x" || name.startsWith(".fossildelta"))).toEqual([]);
    expect((await cloneRepository(url, folder.path("x"), LOGIN)).timeline()).toHaveLength(3);
  });

  test("a login follows a redirect within its origin, but not to another", async () => {
    const { url, clone } = await serverAndClone(1);
    const logins = [];
    const relay = async (response, body) => {
      logins.push(`${inflateSync(body.subarray(4))}`.startsWith("login "));
      const reply = await fetch(url, {
        method: "POST",
        headers: { "content-type": "application/x-fossil" },
        body,
      });
      response
        .writeHead(200, { "content-type": reply.headers.get("content-type") })
        .end(Buffer.from(await reply.arrayBuffer()));
    };
    const other = await mockServer((_, response, body) => relay(response, body));
    const first = await mockServer((request, response, body) =>
      request.url === "/here"
        ? relay(response, body)
        : response.writeHead(302, { location: request.url === "/far" ? other : "/here" }).end(),
    );
    commitMany(clone, 1, "ours");
    await expect(clone.push(`${first}far`, LOGIN)).rejects.toThrow(/redirects to .* which got no login/);
    expect(logins.splice(0)).toEqual([false]);
    expect([await clone.push(`${first}near`, LOGIN), logins[0]]).toMatchObject([{ sent: 2 }, true]);
  });
});
