import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const MAIN = `${ROOT}apps/cli/dist/main.cjs`;

const words = (line) => (Array.isArray(line) ? line : line.split(" "));

/** Runs the built command in a folder. */
export function run(folder, line, options = {}) {
  const result = spawnSync(process.execPath, [MAIN, ...words(line)], {
    cwd: folder.root,
    maxBuffer: 2 ** 30,
    ...options,
  });
  return { status: result.status, bytes: result.stdout, out: `${result.stdout}`, err: `${result.stderr}` };
}

export function start(folder, line) {
  return spawn(process.execPath, [MAIN, ...words(line)], { cwd: folder.root });
}

/** Runs the command, and closes its standard output once the first bytes have come. */
export async function runUntilOutput(folder, line) {
  const child = start(folder, line);
  child.stdout.once("data", () => child.stdout.destroy());
  const [said, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
  return { status, err: said.join("") };
}

/** Runs a shell line in which `fossildelta` is the built command. It needs `hasShell`. */
export function shell(folder, line, options = {}) {
  const script = `fossildelta() { "${process.execPath}" "${MAIN}" "$@"; }; set -o pipefail; ${line}`;
  const result = spawnSync("bash", ["-c", script], { cwd: folder.root, encoding: "utf8", ...options });
  return { status: result.status, out: result.stdout, err: result.stderr };
}

/** util-linux's `script` provides a real terminal. */
export const hasTerminal = `${spawnSync("script", ["--version"]).stdout}`.includes("util-linux");

/** Runs the command on a terminal, and returns all that the terminal received. */
export function runOnTerminal(folder, line, env = {}) {
  const result = spawnSync("script", ["-qec", `"${process.execPath}" "${MAIN}" ${line}`, "/dev/null"], {
    cwd: folder.root,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    env: { PATH: process.env.PATH, TERM: "xterm-256color", ...env },
  });
  return { status: result.status, screen: result.stdout };
}
