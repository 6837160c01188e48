import { chmodSync, copyFileSync, mkdirSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { noise } from "./bytes";
import { folderWith } from "./folder";
import { fossil, fossilHasLinks } from "./fossil";

/** `buildRepository` made this. Running the repository's tests with `UPDATE_SAMPLE=1` makes it again. */
export const SAMPLE = fileURLToPath(new URL("sample.fossil", import.meta.url));

export function copyOfSample() {
  const folder = folderWith();
  copyFileSync(SAMPLE, folder.path("sample.fossil"));
  return folder;
}

export const notes = (version) =>
  Array.from(
    { length: 60 },
    (_, line) => `Line ${line} of the notes${line === version ? ", changed" : ""}.\n`,
  ).join("");

/** A checkout, beside its repository, of a history with a bit of everything. */
export function buildRepository() {
  const home = folderWith();
  mkdirSync(home.path("work"));
  const run = (line, ...more) => `${fossil(home, [...line.split(" "), ...more], { cwd: home.path("work") })}`;
  const write = (name, content) => home.write(`work/${name}`, content);
  let version = 0;
  const commit = (date, flags = "") => {
    write("notes.txt", notes(version));
    run("addremove");
    run(
      `commit --no-warnings --hash --date-override ${date} ${flags}`.trim(),
      "-m",
      `Step ${version++}: naïve \\ words`,
    );
  };
  run("init ../sample.fossil --sha1 --date-override 2020-01-01T00:00:00 -A tester");
  run("open ../sample.fossil");
  run("settings allow-symlinks on");
  mkdirSync(home.path("work/deep"));
  for (const [name, content] of Object.entries({
    "a b": "space",
    "a!": "",
    "deep/café.bin": noise(300),
    "run.sh": "#!/bin/sh\n",
  }))
    write(name, content);
  chmodSync(home.path("work/run.sh"), 0o755);
  if (fossilHasLinks) symlinkSync("deep/café.bin", home.path("work/link"));
  commit("2020-01-02T10:00:30", "--tag v1 --tag 2020-01-05 --tag 1999-01-01 --tag 20200103");
  run("hash-policy sha3");
  commit("2020-01-02T10:05:00.500", "--tag cafe --tag a:b");
  write("feature.txt", "new");
  commit("2020-01-03T09:00:00", "--branch feature");
  run("mv --hard a! renamed");
  commit("2020-01-04T09:00:00", "--delta");
  run("update trunk");
  commit("2020-01-05T09:00:00");
  run("update feature");
  run("merge trunk");
  run("rm --hard run.sh");
  commit("2020-01-06T09:00:00", "--delta");
  commit("2020-01-07T09:00:00", "--branch nested --tag gone");
  run("update trunk");
  run("merge feature");
  commit("2020-01-08T09:00:00", "--baseline");
  run("tag cancel gone nested");
  run("amend feature --author editor --tag amended -m", "Amended comment");
  run("update tag:cafe");
  return { home, run, path: home.path("sample.fossil"), checkout: home.path("work") };
}
