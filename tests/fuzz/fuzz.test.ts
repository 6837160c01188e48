import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT } from "../tools/command";

test("a short run of the fuzzer finds no fault, and gets past the parsers' first checks", () => {
  const [, accepted] = /^60000 cases, (\d+) accepted, no fault/.exec(
    execFileSync(process.execPath, [`${ROOT}tests/fuzz/run.js`, "60000"]),
  );
  expect(Number(accepted)).toBeGreaterThan(1000);
});
