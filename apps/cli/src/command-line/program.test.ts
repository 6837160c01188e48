import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { run, start } from "../../../../tests/tools/command";
import { folderWith } from "../../../../tests/tools/folder";
import { hasNamedPipes } from "../../../../tests/tools/system";
import { version } from "../../package.json";

const folder = folderWith({ old: "a", new: "b" });

test("--version prints the package's version", () => {
  expect(run(folder, "--version")).toMatchObject({ status: 0, out: `${version}\n` });
});

test.each(["", "create", "apply", "verify", "compose", "inspect", "diff", "repo", "repo cat"])(
  "%s --help has examples",
  (name) => {
    const { status, out } = run(folder, `${name} --help`.trim());
    expect([status, out]).toEqual([0, expect.stringContaining(`Examples:\n  fossildelta ${name}`)]);
  },
);

test.each([
  ["create old", /missing required argument/],
  ["create old new --level best", /Allowed choices/],
  ["create - -", /Only one file/],
  ["create missing new", /missing: no such file/],
  ["create . new", /\.: .*directory/],
  ["create old new -o nowhere/delta", /nowhere\/delta: no such file/],
  ["create old new -f -o .", /\.: .*directory/],
  ["apply old new --in-place -o x", /cannot be used with/],
  ["apply - new --in-place", /needs OLD to be a file/],
  ["apply old new --expect md5:00", /sha256/],
  ["apply old new --max-size lots", /number of bytes/],
  ["frobnicate", /unknown command/],
])("%s exits 2 with a short explanation", (line, cause) => {
  const { status, out, err } = run(folder, line);
  expect([status, out]).toEqual([2, ""]);
  expect(err).toMatch(cause);
  expect(err.trim().split("\n").length).toBeLessThanOrEqual(2);
});

test("a file's name cannot steer the terminal", () => {
  expect(run(folder, ["create", "\x1b[2Jname", "new"]).err).toContain("\\u001b[2Jname");
});

test("a folder on standard input is no empty file", () => {
  const input = openSync(folder.root);
  onTestFinished(() => closeSync(input));
  expect(run(folder, "create old -", { stdio: [input, "pipe", "pipe"] })).toMatchObject({
    status: 2,
    out: "",
  });
});

test.skipIf(!hasNamedPipes)("a signal ends the wait for a pipe that nobody reads", async () => {
  const waiting = folderWith({ old: "a" });
  execFileSync("mkfifo", [waiting.path("pipe")]);
  const child = start(waiting, "create old old -o pipe");
  setTimeout(() => child.kill("SIGTERM"), 1000);
  expect(await once(child, "exit")).toEqual([null, "SIGTERM"]);
});
