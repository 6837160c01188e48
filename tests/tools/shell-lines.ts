// As much of a shell as the examples use, so that they run on a system without one too.
import { expect } from "vitest";
import { run } from "./command";

const WRITES_FILE = /^echo "([^"$`\\]*)" > (\S+)$/;
const RUNS_COMMAND = /^fossildelta ([^|&;<>$`'\\*]*?)(?: \|\| test \$\? = (\d+))?$/;

/** Runs each line of `code`, which must succeed and write nothing to standard error. */
export function expectLinesToRun(folder, code, options) {
  const lines = code.split("\n").map((line) => line.replace(/(^|\s)#.*/, "").trim());
  for (const line of lines.filter(Boolean)) {
    const [, text, path] = WRITES_FILE.exec(line) ?? [];
    if (path) folder.write(path, `${text}\n`);
    else expectCommandToRun(folder, line, options);
  }
}

function expectCommandToRun(folder, line, options) {
  const [, rest, allowed = 0] = RUNS_COMMAND.exec(line) ?? expect.unreachable(`This needs a shell: ${line}`);
  const words = Array.from(rest.matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word);
  const { status, err } = run(folder, words, options);
  expect(err, line).toBe("");
  expect([0, Number(allowed)], line).toContain(status);
}
