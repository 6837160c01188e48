import { accessSync, constants, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { dirname } from "node:path";
import { hardSets } from "./corpus/hard";
import { messageSet } from "./corpus/messages";
import { ownSet } from "./corpus/own";
import { realSets } from "./corpus/real";
import type { PairSet } from "./corpus/set";
import { measureLarge } from "./measure/large";
import { measureSet } from "./measure/measure-set";
import { measureRepository } from "./measure/repository";
import { measureStart } from "./measure/tools";
import { plot } from "./report/plot";
import { toMarkdown, toTerminal } from "./report/table";
import { tablesOf } from "./report/tables";
import type { Results } from "./results";
import { openSession } from "./session";

interface Flags {
  quick?: boolean;
  large?: boolean;
  repository?: boolean;
  sets?: string;
  json?: boolean;
  markdown?: boolean;
  svg?: string;
  cache: string;
}

function chooseSets(before: string | undefined, after: string | undefined, flags: Flags): PairSet[] {
  if (flags.large || flags.repository) {
    if (before !== undefined) throw new Error("--large and --repository make their own files.");
    return [];
  }
  if (before !== undefined) {
    if (after === undefined) throw new Error("Give both OLD and NEW, or neither.");
    return [ownSet(before, after)];
  }
  const all = flags.quick
    ? [messageSet(200), ...hardSets(2 ** 17)]
    : [...realSets(flags.cache), messageSet(2000), ...hardSets(2 ** 22)];
  return (flags.sets?.split(",") ?? all.map(({ name }) => name)).map((wanted) => {
    const set = all.find(({ name }) => name === wanted);
    if (!set)
      throw new Error(
        `No set is named ${JSON.stringify(wanted)}. Choose from ${all.map(({ name }) => name).join(", ")}.`,
      );
    return set;
  });
}

function describeMachine(): string {
  return `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${process.platform} ${process.arch}, Node ${process.versions.node}`;
}

function render(results: Results, flags: Flags): string {
  if (flags.json) return JSON.stringify(results, undefined, 2);
  return [
    `Measured on ${results.machine}.`,
    ...tablesOf(results).map(flags.markdown ? toMarkdown : toTerminal),
  ].join("\n\n");
}

export async function run(
  before: string | undefined,
  after: string | undefined,
  flags: Flags,
): Promise<void> {
  const sets = chooseSets(before, after, flags);
  // Now, not after minutes of measuring.
  if (flags.svg) accessSync(dirname(flags.svg), constants.W_OK);
  const session = openSession(flags.quick ?? false);
  const results: Results = { machine: describeMachine(), skipped: [], sets: [] };
  try {
    for (const [index, set] of sets.entries()) {
      const progress = (step: string): void => session.progress(`[${index + 1}/${sets.length}] ${step}`);
      results.sets.push(await measureSet({ ...session, progress }, set));
    }
    if (flags.large) {
      for (const mebibytes of flags.quick ? [2, 20] : [250, 2560])
        results.sets.push(await measureLarge(session, mebibytes));
    } else if (flags.repository) results.repository = measureRepository(session, flags.quick ? 50 : 2000);
    else if (before === undefined) results.startMs = measureStart(session);
  } finally {
    session.progress("");
  }
  results.skipped = [...session.skipped];
  console.log(render(results, flags));
  if (flags.svg) writeFileSync(flags.svg, plot(results));
}
