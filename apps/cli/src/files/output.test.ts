import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, cpSync, statSync } from "node:fs";
import { createDelta } from "@fossildelta/engine";
import { expect, test } from "vitest";
import { expectBytes, noise, utf8 } from "../../../../tests/tools/bytes";
import { hasTerminal, ROOT, run, runOnTerminal, shell } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { SAMPLE } from "../../../../tests/tools/sample-repository";
import { hasDevices, hasProc, hasRawNames, hasShell, isRoot } from "../../../../tests/tools/system";

const [source, target] = [noise(1000), noise(300_000, 2)];
const files = { old: source, new: target, delta: createDelta(source, target) };

test
  .skipIf(!hasShell)
  .each([
    "apply old delta",
    "apply old delta -o /dev/stdout",
    "create old new",
    "compose delta",
    "inspect delta --json",
    "inspect delta --html -",
    `repo log "${SAMPLE}" --json`,
    "create --help",
  ])("a short write to standard output fails %s", (line) => {
  const folder = folderWith({ ...files, out: noise(900) });
  expect(shell(folder, `ulimit -f 1; fossildelta ${line} >> out`)).toMatchObject({
    status: 2,
    err: "fossildelta: standard output: file too large\n",
  });
});

test.skipIf(!hasShell).for(["/dev/fd/3", "/dev/stderr", "/proc/self/fd/1"])(
  "-o %s adds to what the shell opened",
  (name, { skip }) => {
    skip(name.startsWith("/proc") && !hasProc);
    const folder = folderWith({ ...files, log: "log" });
    expect(shell(folder, `fossildelta apply old delta -o ${name} 3>> log 2>&3 1>&3`).status).toBe(0);
    expectBytes(folder.read("log"), Buffer.concat([utf8("log"), target]));
  },
);

test.skipIf(!hasDevices)("/dev/stdin may be a socket", () => {
  expectBytes(run(folderWith(files), "apply old /dev/stdin", { input: files.delta }).bytes, target);
});

test.each(["-q.txt", "-q", "-V", "--version", "--quiet", "-help"])("%s can be the value of -o", (name) => {
  const folder = folderWith(files);
  expect(run(folder, `apply old delta -o ${name}`)).toMatchObject({ status: 0, out: "" });
  expect(run(folder, ["repo", "cat", SAMPLE, "v1", "run.sh", "-fo", name])).toMatchObject({
    status: 0,
    out: "",
  });
  expect([folder.names().length, `${folder.read(name)}`]).toEqual([4, "#!/bin/sh\n"]);
});

test.skipIf(!hasShell || !hasRawNames)("an argument that is not UTF-8 is refused", () => {
  const folder = folderWith(files);
  expect(shell(folder, "fossildelta apply old delta -o $'caf\\351'")).toMatchObject({
    status: 2,
    err: expect.stringContaining("not UTF-8"),
  });
  expect(folder.names()).toHaveLength(3);
});

test("an argument may hold a true U+FFFD", () => {
  expect(run(folderWith(files), "apply old delta -o caf\ufffd").status).toBe(0);
});

test.skipIf(!hasTerminal).each([
  ["one\r\ntwo\r\n", 0],
  [`${"a".repeat(2 ** 20 - 1)}\r\n`, 0],
  ["safe\rhidden\n", 2],
  ["last\r", 2],
])("a terminal gets a CR only before a line feed (%#)", (text, status) => {
  const folder = folderWith({ old: "", delta: createDelta(utf8(""), utf8(text)) });
  const result = runOnTerminal(folder, "apply old delta");
  expect([result.status, /\r(?!\r?\n)/.test(result.screen.replace(/.\[K.*?\r/g, ""))]).toEqual([
    status,
    false,
  ]);
});

test.skipIf(!isRoot)("--in-place by a member of the group keeps the group, and drops setuid", () => {
  const folder = folderWith(files);
  cpSync(`${ROOT}apps/cli/dist`, folder.path("dist"), { recursive: true });
  chmodSync(folder.root, 0o777);
  chownSync(folder.path("old"), 4001, 4100);
  chmodSync(folder.path("old"), 0o6775);
  const asMember = `process.setgroups([4100]); process.setgid(4002); process.setuid(4002); require("./dist/main.cjs");`;
  folder.write("member.cjs", asMember);
  expect(
    spawnSync(process.execPath, ["member.cjs", "apply", "old", "delta", "--in-place"], { cwd: folder.root })
      .status,
  ).toBe(0);
  expect(statSync(folder.path("old"))).toMatchObject({
    uid: 4002,
    gid: 4100,
    mode: 0o102775,
    size: target.length,
  });
});
