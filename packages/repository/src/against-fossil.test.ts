import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { expectBytes } from "../../../tests/tools/bytes";
import { fossil, fossilHasLinks, hasFossil } from "../../../tests/tools/fossil";
import { buildRepository, notes, SAMPLE } from "../../../tests/tools/sample-repository";
import { hasZoneNames } from "../../../tests/tools/system";
import { openRepository } from "./index";

const TIMES = [
  ...[
    "2020-01-02",
    "2020-01-02 10:00",
    "2020-01-02T10:00",
    "2020-01-02 10:00Z",
    "2020-01-02 10:00:29",
    "2020-01-02 10:00:30z",
  ],
  ...[
    "2020-01-02 10:05:00",
    "2020-01-02 10:05:00Z",
    "2020-01-02 10:05:00.499",
    "2020-01-02 10:05:00.4996",
    "2020-01-02 12:01+02:00",
  ],
  ...[
    "2020-01-02 08:06:00-02:00",
    "2020-01-04",
    "2020-01-05",
    "2020-01-06 09:00utc",
    "2020-01-06 09:00:00UTC",
    "1999-01-01",
    "2020-02-31",
    "2020-13-01",
  ],
  ...[
    "2020-01-02 24:00",
    "2020-01-02 25:00",
    "2020-01-02x",
    "2020-01-02Z",
    "20200102",
    "20200103",
    "202001021000",
    "20200102100029",
    "2020010210",
    "20201301",
  ],
  ...["now", "2458852.0", "nonsense", "202001060900utc", "20200106Z", ""],
];
const WORDS = [
  "tip",
  "trunk",
  "feature",
  "nested",
  "Trunk",
  "v1",
  "cafe",
  "gone",
  "amended",
  "a:b",
  "current",
  "next",
  "prev",
  "previous",
  "ckout",
];

function namesFor(hashes) {
  const chains = [
    "",
    "tag:",
    "root:",
    "start:",
    "merge-in:",
    "root:root:",
    "start:root:",
    "merge-in:root:",
    "root:tag:",
  ];
  return [
    ...["", "date:", "local:", "utc:", "tag:", "trunk:", "feature:", "tag:trunk:", "root:feature:"].flatMap(
      (prefix) => TIMES.map((time) => prefix + time),
    ),
    ...chains.flatMap((prefix) => [...WORDS, ...hashes].map((word) => prefix + word)),
    ...hashes.flatMap((hash) => [
      hash.slice(0, 3),
      hash.slice(0, 4),
      hash.slice(0, 9).toUpperCase(),
      `[${hash.slice(0, 8)}]`,
      `${hash.slice(0, 8)}).`,
    ]),
    ...[
      "trunk.",
      "trunk),",
      "trunk...",
      "tip.",
      "cafe.",
      "v1...",
      "trunk;",
      "2020-01-02.",
      "current.",
      "tag:trunk.",
      "root:feature.",
    ],
    ...Array.from({ length: 30 }, (_, rid) => `rid:${rid}`),
  ].filter(Boolean);
}

function open(path) {
  const repository = openRepository(path);
  onTestFinished(() => repository.close());
  return repository;
}

describe.skipIf(!hasFossil)("beside fossil", { tags: ["slow"] }, () => {
  const built = {};
  beforeAll(() => {
    Object.assign(built, buildRepository());
    if (!process.env.UPDATE_SAMPLE) return;
    expect(fossilHasLinks, "the sample must have a link").toBe(true);
    copyFileSync(built.path, SAMPLE);
    fossil(built.home, ["scrub", "--verily", "--force", "-R", SAMPLE]);
    fossil(built.home, ["sql", "-R", SAMPLE, "PRAGMA page_size = 512; VACUUM"]);
  });

  test.for([
    ["UTC", 1],
    ["America/New_York", 0],
  ])("every name resolves alike, with times in %s", ([zone, isUtc], { skip }) => {
    skip(zone !== "UTC" && !hasZoneNames);
    built.run("sql", `REPLACE INTO config VALUES ('timeline-utc', ${isUtc}, 0)`);
    vi.stubEnv("TZ", zone);
    onTestFinished(() => vi.unstubAllEnvs());
    const repository = open(built.checkout);
    const names = namesFor(repository.timeline().map(({ hash }) => hash));
    const env = { FOSSIL_HOME: built.home.root, PATH: process.env.PATH, TZ: zone };
    // Fossil can miss a check-in at the very time that is asked for, so it is asked for a millisecond later.
    const asked = names.map((name) => name.replace(":30z", ":30.001z").replace(".4996", ".5006"));
    const theirs = `${fossil(built.home, ["test-name-to-id", "--type", "ci", ...asked], { cwd: built.checkout, env })}`;
    const ours = names.map((name, index) => {
      try {
        return `${asked[index]} -> ${repository.resolve(name)}`;
      } catch ({ code }) {
        return `${asked[index]} -> ${code}`;
      }
    });
    expect(ours).toEqual(
      theirs
        .replace(/ERROR: cannot.*/g, "UNKNOWN_NAME")
        .replace(/ERROR: ambig.*/g, "AMBIGUOUS_NAME")
        .trimEnd()
        .split(/\r?\n/),
    );
  });

  test("every file of every check-in is alike, and one that is absent is not found", () => {
    const repository = open(built.path);
    const checkins = repository.timeline().map(({ hash }) => repository.readCheckin(hash));
    const everyPath = new Set(checkins.flatMap(({ files }) => files.map(({ path }) => path)));
    for (const { hash, files } of checkins) {
      expect(files.map(({ path }) => `${path}\n`).join("")).toBe(built.run(`ls -r ${hash}`));
      for (const { path } of files)
        expectBytes(
          repository.readFile(hash, path),
          fossil(built.home, ["cat", "-R", built.path, "-r", hash, path]),
        );
      for (const path of [...everyPath].filter((path) => !files.some((file) => file.path === path)))
        expect(() => open(built.path).readFile(hash, path)).toThrow(/has no file/);
    }
    expect(repository.verify({ rCards: true })).toMatchObject({ checkins: 9, faults: [] });
  });

  test("a chain of hundreds of deltas is read at any depth, in any order", () => {
    const data = (text) => `data ${text.length}\n${text}\n`;
    const commits = Array.from({ length: 300 }, (_, step) => {
      const blob = `blob\nmark :${2 * step + 1}\n${data(notes(step % 60) + step)}`;
      const from = step > 0 ? `from :${2 * step}\n` : "";
      return `${blob}commit refs/heads/master\nmark :${2 * step + 2}\ncommitter t <t> ${1e9 + step} +0000\n${data("step")}${from}M 100644 :${2 * step + 1} notes\n\n`;
    });
    fossil(built.home, ["import", "--git", "deep.fossil"], { input: commits.join("") });
    const repository = open(built.home.path("deep.fossil"));
    const hashes = repository
      .timeline()
      .map(({ hash }) => hash)
      .reverse();
    for (const step of [0, 150, ...hashes.keys()])
      expect(`${Buffer.from(repository.readFile(hashes[step], "notes"))}`).toBe(notes(step % 60) + step);
  });

  test.each(["journal", "wal"])(
    "with a %s, it reads while fossil commits, and changes nothing",
    async (mode) => {
      if (mode === "wal") built.run("rebuild --wal");
      built.run("update trunk");
      const repository = open(built.path);
      const before = repository.timeline().length;
      const script = `for (let step = 1; step <= 6; step++) {
        require("node:fs").appendFileSync("notes.txt", step + "\\n");
        require("node:child_process").execFileSync("fossil", ["commit", "--hash", "-m", "more"]);
      }`;
      const env = { FOSSIL_HOME: built.home.root, PATH: process.env.PATH, USER: "tester" };
      const child = spawn(process.execPath, ["-e", script], { cwd: built.checkout, env, stdio: "ignore" });
      const exit = once(child, "exit");
      while (child.exitCode === null) {
        expect(repository.verify().faults).toEqual([]);
        await new Promise((resume) => setTimeout(resume, 5));
      }
      expect([await exit, repository.timeline().length]).toEqual([[0, null], before + 6]);
      const bytes = readFileSync(built.path);
      expectBytes(repository.readFile("tip", "notes.txt"), built.home.read("work/notes.txt"));
      expectBytes(readFileSync(built.path), bytes);
    },
  );
});
