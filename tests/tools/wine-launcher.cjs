// Runs inside Wine, and starts the program that job.json names. Wine 8 fails `fstat` on any stream that it inherits from
// Unix, so the program gets Windows pipes, and what comes through them is kept in files.
const { spawn } = require("node:child_process");
const { appendFileSync, existsSync, readFileSync, writeFileSync } = require("node:fs");

const POLL_MS = 10;
/** A program must not outlive a test runner that has crashed, or it would keep Wine's server running too. */
const LONGEST_LIFE_MS = 300_000;
/** A process that the program has started may hold its pipes open after the program has ended. */
const DRAIN_MS = 1000;

const { program, args, cwd, env } = JSON.parse(readFileSync("job.json", "utf8"));
const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, timeout: LONGEST_LIFE_MS });

function finish() {
  writeFileSync("status", JSON.stringify(child.exitCode));
  process.exit();
}

child.on("error", (error) => {
  appendFileSync("stderr", error.message);
  process.exit(1);
});
// The program need not read all its input.
child.stdin.on("error", () => {}).end(readFileSync("stdin"));
for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => appendFileSync(name, chunk));
child.on("exit", () => setTimeout(finish, DRAIN_MS)).on("close", finish);
setInterval(() => existsSync("kill") && child.kill("SIGKILL"), POLL_MS);
