// Fossil's C, timed by its SQL shell. A query that only compares the same blobs gives SQLite's own share.
import { execFileSync } from "node:child_process";
import type { Entry, Timing } from "../results";
import type { Session } from "../session";
import { summarize } from "./timing";

/** The shell's timer counts whole milliseconds, so each query repeats its work for about this long. */
const QUERY_MS = 20;
/** Applying runs at about the speed of memory. */
const APPLIED_PER_MS = 5e6;
const ROUNDS = 6;
const BUDGET_MS = 500;
/** Keeps glibc from returning memory between rows. Fetching it again would drown the work in noise. */
const STEADY_HEAP = { MALLOC_TRIM_THRESHOLD_: "1000000000", MALLOC_MMAP_THRESHOLD_: "33554432" };

function repeated(expression: string, times: number): string {
  return `SELECT sum(${expression}) FROM generate_series(1, ${times}) CROSS JOIN pair;`;
}

function sql(session: Session, lines: string[]): { output: string; times: number[] } {
  const output = execFileSync("fossil", ["sql", "--no-repository"], {
    cwd: session.folder,
    env: { ...process.env, ...STEADY_HEAP, FOSSIL_HOME: session.folder },
    input: lines.join("\n"),
    encoding: "utf8",
    stdio: "pipe",
  });
  return {
    output,
    times: [...output.matchAll(/Run Time: real (\S+)/g)].map((match) => 1000 * Number(match[1])),
  };
}

/** Measures the `count` pairs in the session's folder. */
export function measureFossilC(session: Session, count: number, targetBytes: number): Entry {
  const each = `FROM generate_series(0, ${count - 1})`;
  const [source, target, delta] = ["source", "target", "delta"].map((name) => `readfile('${name}' || value)`);
  const first = sql(session, [
    ".timer on",
    `SELECT sum(writefile('delta' || value, delta_create(${source}, ${target}))) ${each};`,
  ]);
  const load = `CREATE TABLE pair AS SELECT ${source} AS source, ${target} AS target, ${delta} AS delta ${each};`;
  const { output } = sql(session, [
    load,
    "SELECT sum(delta_apply(source, delta) = target), sum(length(delta)) FROM pair;",
  ]);
  const [sound, deltaBytes] = output.split(/\D+/).map(Number);
  if (sound !== count) throw new Error("a delta does not give its target");

  const time = (work: string, control: string, passMs: number): Timing => {
    const times = Math.ceil(QUERY_MS / passMs);
    const rounds = Math.min(ROUNDS, Math.ceil(BUDGET_MS / (passMs * times)));
    const queries = Array(rounds).fill(`${repeated(`length(${work})`, times)}\n${repeated(control, times)}`);
    const run = sql(session, [load, ".timer on", ...queries]).times;
    // Noise only adds time, and would count twice in a difference, so the best of each query is compared.
    const [works, controls] = [0, 1].map((kind) => run.filter((_, index) => index % 2 === kind));
    return { ...summarize(works), ms: Math.max(Math.min(...works) - Math.min(...controls), 1) / times };
  };
  // Beside a pass this slow, reading the files does not show.
  const create =
    first.times[0] > BUDGET_MS && count === 1
      ? summarize(first.times)
      : time("delta_create(source, target)", "source = target", first.times[0] + 1);
  return {
    method: "Fossil C",
    deltaBytes,
    create,
    apply: time(
      "delta_apply(source, delta)",
      "source = delta",
      (targetBytes + 1000 * count) / APPLIED_PER_MS,
    ),
  };
}
