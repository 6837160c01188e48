import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Run } from "../results";

export function isInstalled(program: string): boolean {
  return !spawnSync(program, ["--version"], { stdio: "ignore" }).error;
}

/** How to start `fossildelta`: the package beside this one, in a clone or in node_modules, or else PATH's. */
export function ourCommand(): string[] {
  const sibling = join(__dirname, "../../cli/dist/main.cjs");
  return existsSync(sibling) ? [process.execPath, sibling] : ["fossildelta"];
}

let hasGnuTime: boolean | undefined;

/** Runs a program to its end in `folder`, and discards its output. */
export function timeProcess(folder: string, command: string[]): Run {
  hasGnuTime ??= spawnSync("time", ["--version"], { encoding: "utf8" }).stdout?.includes("GNU") ?? false;
  const [program, ...args] = hasGnuTime ? ["time", "-f", "%M", "-o", "peak", ...command] : command;
  const env = { ...process.env, FOSSIL_HOME: folder };
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd: folder,
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const ms = performance.now() - start;
  if (status !== 0) throw new Error(String(stderr).trim().split("\n")[0] || "it was killed");
  return {
    ms,
    peakBytes: hasGnuTime ? 1024 * Number(readFileSync(join(folder, "peak"), "utf8")) : undefined,
  };
}
