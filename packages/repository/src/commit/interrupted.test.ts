import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { ROOT } from "../../../../tests/tools/command";
import { expectAsRebuilt } from "../../../../tests/tools/derived-tables";
import { folderWith } from "../../../../tests/tools/folder";
import { fossil, hasFossil } from "../../../../tests/tools/fossil";
import { hasShell } from "../../../../tests/tools/system";
import { createRepository, openRepository } from "../index";

/** Commits two equal files of noise, `count` times, and prints each hash. */
const committer = (count, bytes, branch = "trunk") => `
  const { openRepository } = require(${JSON.stringify(`${ROOT}packages/repository`)});
  const repository = openRepository("a.fossil", { write: true });
  for (let step = 0; step < ${count}; step++) {
    const content = require("node:crypto").randomBytes(${bytes});
    const hash = repository.commit({ files: { a: content, b: content.toReversed() }, comment: "Step", branch: "${branch}" });
    require("node:fs").writeSync(1, hash + "\\n");
  }`;

function fresh() {
  const folder = folderWith();
  createRepository(folder.path("a.fossil"), { user: "tester" }).close();
  return folder;
}

/** The hashes of the check-ins, once all has been found sound. */
function checkinsOf(folder) {
  const repository = openRepository(folder.path("a.fossil"), { write: true });
  const { faults, phantoms, artifacts, checkins } = repository.verify({ rCards: true });
  expect([faults, phantoms, artifacts]).toEqual([[], 0, 3 * checkins - 2]);
  const hashes = repository.timeline().map(({ hash }) => hash);
  repository.close();
  return hashes;
}

test("a process that is killed leaves whole commits, and loses none that it reported", {
  tags: ["slow"],
}, async () => {
  const folder = fresh();
  for (let round = 0; round < 12; round++) {
    const child = spawn(process.execPath, ["-e", committer(1e6, round % 4 ? 20_000 : 1_500_000)], {
      cwd: folder.root,
    });
    let reported = "";
    child.stdout.on("data", (text) => {
      reported += text;
    });
    await once(child.stdout, "data");
    await setTimeout(7 * round);
    child.kill("SIGKILL");
    await once(child, "close");
    expect(checkinsOf(folder)).toEqual(expect.arrayContaining(reported.trim().split("\n")));
  }
});

test.skipIf(!hasShell).each([260, 400, 700])(
  "a file that cannot grow past %d KiB gives an error, and keeps its last whole commit",
  (limit) => {
    const folder = fresh();
    const script = `trap "" XFSZ; ulimit -f ${limit}; exec "$0" -e "$1"`;
    const { stdout, stderr } = spawnSync("bash", ["-c", script, process.execPath, committer(50, 50_000)], {
      cwd: folder.root,
      encoding: "utf8",
    });
    expect(stderr).toMatch(/code: '(ENOSPC|EIO)'/);
    expect(checkinsOf(folder).slice(0, -1).reverse().join("\n")).toBe(stdout.trim());
  },
);

test.skipIf(!hasFossil)(
  "Fossil and two processes of ours commit at the same time",
  { tags: ["slow"] },
  async () => {
    const folder = fresh();
    const cwd = folder.path("work");
    mkdirSync(cwd);
    fossil(folder, ["open", "../a.fossil"], { cwd });
    const ours = Promise.all(
      [1, 2].map(() =>
        promisify(execFile)(process.execPath, ["-e", committer(40, 2000, "ours")], { cwd: folder.root }),
      ),
    );
    for (let step = 0; step < 8; step++) {
      folder.write(`work/${step}`, "text");
      fossil(folder, ["add", `${step}`], { cwd });
      // Fossil gives up at once, and changes nothing, if another writer comes between its first read and its first write.
      const commit = () => fossil(folder, ["commit", "-m", "Theirs", "--no-warnings"], { cwd });
      await vi.waitFor(commit, { timeout: 60_000, interval: 20 });
    }
    await ours;
    const repository = openRepository(folder.path("a.fossil"));
    expect([
      repository.timeline().length,
      repository.timeline({ from: "ours" }).filter(({ branch }) => branch === "ours").length,
    ]).toEqual([89, 80]);
    expectAsRebuilt(folder, "a.fossil");
  },
);
