// Updates that the release fa1637f was killed in, and that today's code meets.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, rmSync, utimesSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { applyPatchFile, createPatchFile, hashFolder } from "../../packages/patch/dist/node.js";
import { ROOT, run } from "../tools/command";
import { folderWith } from "../tools/folder";
import { hasRelease, releasedCommand } from "../tools/released";
import { readTree, writeTree } from "../tools/trees";

const WORK = ".fossildelta-update";
const KILLER = `${ROOT}tests/tools/stop-at-step.cjs`;
const V1 = { a: "a1", dropped: "d", "gone/file": "g", same: "s", z: "z1" };
const V2 = { a: "a2", "new/file": "n", same: "s", z: "z2" };
const V3 = { a: "a2", dropped: "d", same: "s3", z: "z1" };
const V4 = { ...V3, same: "s4" };
const STAGES = ["app/gone/file", "app/dropped", "app/a", "app/z"];

describe.skipIf(!hasRelease)("after fa1637f was killed", () => {
  const releases = folderWith();
  const tree = (version) => readTree(releases.path(`v${version}`));
  const patch = (to) => releases.path(`p${to}`);
  beforeAll(async () => {
    releasedCommand();
    for (const [index, each] of [V1, V2, V3, V4].entries()) {
      const path = writeTree(releases.path(`v${index + 1}`), each);
      if (index > 0) await createPatchFile(releases.path(`v${index}`), path, patch(index + 1));
    }
  });

  function killedAt(ENDING, update = patch(2)) {
    const folder = folderWith();
    const app = writeTree(folder.path("app"), V1);
    const line = ["--require", KILLER, releasedCommand(), "apply", app, update, "--in-place"];
    spawnSync(process.execPath, line, { env: { ...process.env, FAULT: "SIGKILL", ENDING } });
    expect(`${readdirSync(`${app}/${WORK}`)}`).toMatch(/removing|adding/);
    return { folder, app };
  }

  describe.each(STAGES)("at %s", (stage) => {
    test.each([[[2]], [[3]], [[2, 3]]])("the patches to %j apply", async (versions) => {
      const { app } = killedAt(stage);
      await applyPatchFile(app, versions.map(patch), app);
      expect(readTree(app)).toEqual(tree(versions.at(-1)));
    });

    test("a folder that is installed anew is simply updated", async () => {
      const { app } = killedAt(stage);
      for (const name of readdirSync(app)) if (name !== WORK) rmSync(`${app}/${name}`, { recursive: true });
      writeTree(app, { ...V3, log: "mine" });
      await applyPatchFile(app, patch(4), app);
      expect(readTree(app)).toEqual({ ...tree(4), log: "mine" });
    });
  });

  test.each(["app/a", "app/z", `${WORK}/finished`])(
    "a run that is killed in turn, at %s, is finished too",
    async (ENDING) => {
      const { folder, app } = killedAt("app/dropped");
      const env = {
        ...process.env,
        FAULT: "SIGKILL",
        ENDING,
        NODE_OPTIONS: `--require ${JSON.stringify(KILLER)}`,
      };
      expect(run(folder, ["apply", "app", patch(2), "--in-place"], { env }).status).not.toBe(0);
      await applyPatchFile(app, patch(2), app);
      expect(readTree(app)).toEqual(tree(2));
    },
  );

  test("what it had still to remove is not taken for the user's by a complete patch", async () => {
    const folder = folderWith();
    const [first, second] = [folder.path("first"), folder.path("second")];
    const smaller = writeTree(folder.path("smaller"), { a: V1.a, same: V1.same, z: V1.z });
    await createPatchFile(releases.path("v1"), smaller, first);
    await createPatchFile(smaller, releases.path("v2"), second, { complete: true });
    const { app } = killedAt("app/dropped", first);
    await applyPatchFile(app, second, app);
    expect(readTree(app)).toEqual(tree(2));
  });

  test("the half-updated folder is not hashed", async () => {
    await expect(hashFolder(killedAt("app/z").app)).rejects.toMatchObject({ code: "EBUSY" });
  });

  test("an edit is kept, even if the two bytes of hash in that journal miss it, and can be mended", async () => {
    const start = (text) => createHash("sha256").update(text).digest().readUInt16LE();
    let words = 0;
    while (start(`${words}`) !== start("z1")) words++;
    const { app } = killedAt("app/z");
    writeTree(app, { z: `${words}` });
    const later = Date.now() / 1000 + 1;
    utimesSync(`${app}/z`, later, later);
    await expect(applyPatchFile(app, patch(2), app)).rejects.toThrow('"z" has been changed');
    expect(readTree(app).z).toBe(`${words}`);
    rmSync(`${app}/z`);
    await applyPatchFile(app, patch(2), app);
    expect(readTree(app)).toEqual(tree(2));
  });
});
