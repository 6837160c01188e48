import { accessSync, constants, fstatSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { dirname } from "node:path";
import { hardSets } from "./corpus/hard";
import { messageSet } from "./corpus/messages";
import { ownSet } from "./corpus/own";
import { realSets } from "./corpus/real";
import { choose, type PairSet } from "./corpus/set";
import { measureLarge } from "./measure/large";
import { measureSet } from "./measure/measure-set";
import { measureStart } from "./measure/tools";
import { measurePatches } from "./patches/run";
import { patchTables } from "./patches/tables";
import { plot } from "./report/plot";
import { tablesOf } from "./report/report";
import { type Table, toMarkdown, toTerminal } from "./report/table";
import { measureRepository } from "./repository/measure";
import type { Results } from "./results";
import { openSession } from "./session";

interface Flags {
  quick?: boolean;
  large?: boolean;
  repository?: boolean;
  patches?: boolean;
  sets?: string;
  details?: boolean;
  targets?: boolean;
  json?: boolean;
  markdown?: boolean;
  svg?: string;
  cache: string;
}

function chooseSets(own: string[], flags: Flags): PairSet[] {
  if (flags.large || flags.repository) return [];
  if (own.length > 0) return [ownSet(own[0], own[1])];
  const all = flags.quick
    ? [messageSet(200), ...hardSets(2 ** 17)]
    : [...realSets(flags.cache), messageSet(2000), ...hardSets(2 ** 22)];
  return choose(all, flags.sets);
}

function describeMachine(): string {
  return `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${process.platform} ${process.arch}, Node ${process.versions.node}`;
}

/** Not `console.log`, which drops the rest of a short write to a file without a word. */
function print(results: { machine: string }, tables: Table[], flags: Flags): void {
  const parts = [`Measured on ${results.machine}.`, ...tables.map(flags.markdown ? toMarkdown : toTerminal)];
  const text = `${flags.json ? JSON.stringify(results, undefined, 2) : parts.join("\n\n")}\n`;
  if (fstatSync(1).isFile()) writeFileSync(1, text);
  else process.stdout.write(text);
}

async function runPatches(own: string[], flags: Flags): Promise<void> {
  const session = openSession(flags.quick ?? false);
  const results = await measurePatches(session, describeMachine(), own, flags).finally(() =>
    session.progress(""),
  );
  print(results, patchTables(results), flags);
}

export async function run(
  before: string | undefined,
  after: string | undefined,
  flags: Flags,
): Promise<void> {
  if (before !== undefined && (flags.large || flags.repository))
    throw new Error("--large and --repository make their own files.");
  if (before !== undefined && after === undefined) throw new Error("Give both OLD and NEW, or neither.");
  const own = before !== undefined && after !== undefined ? [before, after] : [];
  if (flags.patches) return runPatches(own, flags);
  const sets = chooseSets(own, flags);
  // An unwritable folder is reported now, rather than after minutes of measuring.
  if (flags.svg) accessSync(dirname(flags.svg), constants.W_OK);
  const session = openSession(flags.quick ?? false);
  const results: Results = { machine: describeMachine(), skipped: [], sets: [] };
  try {
    for (const [index, set] of sets.entries()) {
      const progress = (step: string): void => session.progress(`[${index + 1}/${sets.length}] ${step}`);
      results.sets.push(await measureSet({ ...session, progress }, set, flags.targets ?? false));
    }
    if (flags.large) {
      for (const mebibytes of flags.quick ? [2, 20] : [250, 2560])
        results.sets.push(await measureLarge(session, mebibytes));
    } else if (flags.repository)
      results.repository = await measureRepository(session, flags.quick ? 50 : 2000);
    else if (before === undefined) results.startMs = measureStart(session);
  } finally {
    session.progress("");
  }
  results.skipped = [...session.skipped];
  // A summary says little of a few sets that were asked for by name.
  const details = flags.details || flags.large || flags.sets !== undefined || own.length > 0;
  print(results, tablesOf(results, details, flags.targets ?? false), flags);
  if (flags.svg) writeFileSync(flags.svg, plot(results));
}
