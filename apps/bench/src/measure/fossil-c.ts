// Fossil's C, called from its SQL shell. The inputs are parameters, which SQLite loads once for a statement, so
// repeating a call adds nothing but the call. The same statement with no repetition gives the cost of loading.
import type { Timing } from "../results";
import type { Session } from "../session";
import type { FossilShell } from "./fossil-shell";
import { summarize } from "./timing";
import { type Competitor, SLOW_PASS_MS, type Trial } from "./trial";

/** SQLite limits the terms of an expression. */
const PAIRS_IN_STATEMENT = 200;

/** Statements that make `call` on each of `count` pairs, `times` over. `#` in it stands for a pair's number. */
function repeated(call: string, count: number, times: number): string {
  const statements = [];
  for (let first = 0; first < count; first += PAIRS_IN_STATEMENT) {
    const terms = Array.from(
      { length: Math.min(PAIRS_IN_STATEMENT, count - first) },
      (_, index) => `length(${call.replaceAll("#", String(first + index))})`,
    );
    statements.push(`SELECT sum(${terms.join("+")}) FROM generate_series(1, ${times});`);
  }
  return statements.join("\n");
}

/** Loads the pairs and makes their deltas. Gives the bytes of these, and the time it took to make them. */
async function load(shell: FossilShell, count: number): Promise<{ deltaBytes: number; ms: number }> {
  const each = `FROM generate_series(0, ${count - 1})`;
  const [source, target] = ["source", "target"].map((name) => `readfile('${name}' || value)`);
  const { ms } = await shell.run(
    `CREATE TABLE pair AS SELECT value, delta_create(${source}, ${target}) AS delta ${each};`,
  );
  const { output } = await shell.run(
    `SELECT sum(delta_apply(${source}, delta) = ${target}), sum(length(delta)) FROM pair;`,
  );
  const [sound, deltaBytes] = output.split(/\D+/).map(Number);
  if (sound !== count) throw new Error("a delta does not give its target");
  const parameters = Object.entries({ source, target, delta: "delta" }).map(
    ([name, bytes]) => `INSERT INTO temp.sqlite_parameters SELECT '@${name}' || value, ${bytes} FROM pair;`,
  );
  await shell.run([".parameter init", ...parameters].join("\n"));
  return { deltaBytes, ms };
}

async function timed(
  session: Session,
  shell: FossilShell,
  call: string,
  count: number,
): Promise<{ trials: Trial[]; timing(): Timing }> {
  const trial = (times: number): Trial => {
    const statements = repeated(call, count, times);
    return { samples: [], takeSample: async () => (await shell.run(statements)).ms };
  };
  const loading = trial(0);
  const loadingMs = Math.min(await loading.takeSample(), await loading.takeSample());
  let times = 1;
  // The calls must outweigh the loading, or its noise would show in the difference.
  while ((await trial(times).takeSample()) < 2 * loadingMs + session.sampleMs) times *= 2;
  const work = trial(times);
  const timing = (): Timing => {
    const loaded = Math.min(loadingMs, ...loading.samples);
    return summarize(work.samples.map((ms) => (ms - loaded) / times));
  };
  return { trials: [loading, work], timing };
}

/** Readies Fossil's C for the `count` pairs in the shell's folder. */
export async function enterFossilC(session: Session, shell: FossilShell, count: number): Promise<Competitor> {
  const { deltaBytes, ms } = await load(shell, count);
  // When one pass is this slow, the time to read the files is negligible, so the time of loading is the result.
  const create =
    count === 1 && ms > SLOW_PASS_MS
      ? { trials: [], timing: () => summarize([ms]) }
      : await timed(session, shell, "delta_create(@source#, @target#)", count);
  const apply = await timed(session, shell, "delta_apply(@source#, @delta#)", count);
  return {
    trials: [...create.trials, ...apply.trials],
    entry: () => ({ method: "Fossil C", deltaBytes, create: create.timing(), apply: apply.timing() }),
  };
}
