import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Pair, type PairSet, total } from "../corpus/set";
import { type Entry, isForMessages, type SetResult, type Timing } from "../results";
import type { Session } from "../session";
import { contestantsFor } from "./contestants";
import { enterFossilC } from "./fossil-c";
import { FossilShell } from "./fossil-shell";
import { measureFirstCall, Workers } from "./in-workers";
import { writePairs } from "./pair-files";
import { isInstalled } from "./process";
import { measureTools, TOOLS } from "./tools";
import { sampleInTurn } from "./trial";

/** A method that takes longer than this is not run again just to measure its first call. */
const SLOW_MS = 2500;

/** Times every contestant, and Fossil's C, on the pairs, which are in the session's folder. */
async function measureEntries(session: Session, { name, kind }: PairSet, pairs: Pair[]): Promise<Entry[]> {
  const workers = new Workers(session, pairs);
  const shell = isInstalled("fossil") ? new FossilShell(session.folder) : undefined;
  try {
    const competitors = [];
    for (const contestant of contestantsFor(kind))
      competitors.push(...(await workers.enter(name, contestant)));
    session.progress(`${name}: checking Fossil C`);
    try {
      if (shell) competitors.push(await enterFossilC(session, shell, pairs.length));
      else session.skipped.add("fossil: not installed");
    } catch (error) {
      session.skipped.add(`Fossil C on ${name}: ${(error as Error).message.split("\n")[0]}`);
    }
    // The rounds of messages are so short that one slow spell of the machine could cover them all.
    const rounds = session.rounds * (kind === "messages" ? 3 : 1);
    await sampleInTurn(
      { ...session, rounds },
      name,
      competitors.flatMap(({ trials }) => trials),
    );
    return competitors.map(({ entry }) => entry());
  } finally {
    workers.close();
    shell?.close();
  }
}

/**
 * Each first call needs a new process, so the JavaScript backend and hard inputs are measured at level `default` only.
 */
async function addFirstCalls(session: Session, set: PairSet, entries: Entry[], pair: number): Promise<void> {
  for (const entry of entries) {
    const { method, backend } = entry;
    if (!backend || isForMessages(method) || method === "Fossil C") continue;
    if (method !== "default" && (backend === "js" || set.kind === "hard")) continue;
    if (entry.create.ms > SLOW_MS) continue;
    session.progress(`${set.name}: first call of ${method} ${backend}`);
    entry.firstCreate = await measureFirstCall(session, { method, backend }, "create", pair);
    if (method === "default")
      entry.firstApply = await measureFirstCall(session, { method, backend }, "apply", pair);
  }
}

/** The time of level `default` on larger pairs of a set's kind. */
async function timeScaled(session: Session, name: string, pairs: Pair[]): Promise<Timing | undefined> {
  writePairs(session.folder, pairs);
  const workers = new Workers(session, pairs);
  try {
    const [competitor] = await workers.enter(name, {
      method: "default",
      backend: "wasm",
      jobs: ["create", "apply"],
    });
    // The apply job is there only to check the deltas, so only creating is timed.
    await sampleInTurn(session, name, competitor?.trials.slice(0, 1) ?? []);
    return competitor?.entry().create;
  } finally {
    workers.close();
  }
}

/** With `growth`, a hard set is also timed at a hundred times its size. */
export async function measureSet(session: Session, set: PairSet, growth: boolean): Promise<SetResult> {
  const { name, kind, fossilBytes, smallestBytes } = set;
  session.progress(`${name}: loading`);
  const pairs = await set.load();
  writePairs(session.folder, pairs);
  const targetBytes = total(pairs.map(([, target]) => target.length));
  const sizes = pairs.map(([source, target]) => source.length + target.length);
  const largestPairBytes = sizes.reduce((left, right) => Math.max(left, right));

  const entries = await measureEntries(session, set, pairs);
  await addFirstCalls(session, set, entries, sizes.indexOf(largestPairBytes));
  const result: SetResult = {
    name,
    kind,
    pairs: pairs.length,
    targetBytes,
    largestPairBytes,
    smallestBytes,
    entries,
    tools: [],
  };
  result.fossilBytes =
    fossilBytes ?? entries.find(({ method }) => method === "classic" || method === "Fossil C")?.deltaBytes;
  if (set.loadScaled) {
    result.tenfold = await timeScaled(session, `${name} x10`, set.loadScaled(10));
    if (growth) result.hundredfold = await timeScaled(session, `${name} x100`, set.loadScaled(100));
  }
  if (kind === "real" || kind === "own") {
    // One run of each tool takes the set's files end to end, as an archive would hold them.
    writeFileSync(join(session.folder, "old"), Buffer.concat(pairs.map(([source]) => source)));
    writeFileSync(join(session.folder, "new"), Buffer.concat(pairs.map(([, target]) => target)));
    result.tools = await measureTools(session, name, TOOLS);
  }
  return result;
}
