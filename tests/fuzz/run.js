// Usage: pnpm fuzz [CASES] [FIRST]. The cases are a mix of the kinds in worker.ts, unless FUZZ_KIND names one.
import { fork } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** A batch takes a few seconds at most. */
const HANG_MS = 60_000;

const [count = 20_000_000, first = 0] = process.argv.slice(2).map(Number);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const outfile = here("dist/worker.cjs");
buildSync({ entryPoints: [here("worker.ts")], outfile, bundle: true, platform: "node" });

const totals = { cases: 0, accepted: 0 };
const share = Math.ceil(count / availableParallelism());
const children = [];

function fail(message) {
  console.error(message);
  for (const child of children) child.kill("SIGKILL");
  process.exit(1);
}

for (let start = first; start < first + count; start += share) {
  const child = fork(outfile, [start, Math.min(start + share, first + count)].map(String), {
    execArgv: ["--max-old-space-size=128"],
  });
  let reached = start;
  const watchdog = setTimeout(() => fail(`A case from ${reached} on hangs.`), HANG_MS);
  child.on("message", ({ cases, accepted, next }) => {
    watchdog.refresh();
    reached = next;
    totals.cases += cases;
    totals.accepted += accepted;
    if (process.stderr.isTTY) process.stderr.write(`${totals.cases} of ${count}\r`);
  });
  child.on("exit", (status) =>
    status === 0 ? clearTimeout(watchdog) : fail(`Stopped in the cases from ${reached}.`),
  );
  children.push(child);
}
process.once("beforeExit", () => console.log(`${totals.cases} cases, ${totals.accepted} accepted, no fault`));
