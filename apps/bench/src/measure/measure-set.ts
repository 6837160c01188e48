import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Pair, type PairSet, total } from "../corpus/set";
import type { Entry, SetResult, Timing } from "../results";
import type { Session } from "../session";
import { measureFossilC } from "./fossil-c";
import { contestantsFor, measureFirstCall, measureInProcess } from "./in-process";
import { writePairs } from "./pair-files";
import { isInstalled } from "./process";
import { measureTools, TOOLS } from "./tools";

/** Work that takes longer is not done again for the sake of its first call. */
const SLOW_MS = 2500;

function fossilEntries(session: Session, name: string, count: number, targetBytes: number): Entry[] {
  session.progress(`${name}: Fossil C`);
  try {
    if (isInstalled("fossil")) return [measureFossilC(session, count, targetBytes)];
    session.skipped.add("fossil: not installed");
  } catch (error) {
    session.skipped.add(`Fossil C on ${name}: ${(error as Error).message.split("\n")[0]}`);
  }
  return [];
}

/** A process's first call is dear, so the JavaScript backend and hard inputs get it at level `default` alone. */
async function addFirstCalls(session: Session, set: PairSet, entries: Entry[], pair: number): Promise<void> {
  for (const entry of entries) {
    const { method, backend } = entry;
    if (!backend || method === "strings" || method === "Fossil C") continue;
    if (method !== "default" && (backend === "js" || set.kind === "hard")) continue;
    if (entry.create.ms > SLOW_MS) continue;
    session.progress(`${set.name}: first call of ${method} ${backend}`);
    entry.firstCreate = await measureFirstCall(session, { method, backend }, "create", pair);
    if (method === "default")
      entry.firstApply = await measureFirstCall(session, { method, backend }, "apply", pair);
  }
}

async function timeTenfold(session: Session, name: string, pairs: Pair[]): Promise<Timing | undefined> {
  writePairs(session.folder, pairs);
  const [entry] = await measureInProcess(session, `${name} x10`, pairs.length, [
    { method: "default", backend: "wasm", createOnly: true },
  ]);
  return entry?.create;
}

export async function measureSet(session: Session, set: PairSet): Promise<SetResult> {
  const { name, kind, fossilBytes, smallestBytes } = set;
  session.progress(`${name}: loading`);
  const pairs = await set.load();
  writePairs(session.folder, pairs);
  const targetBytes = total(pairs.map(([, target]) => target.length));
  const sizes = pairs.map(([source, target]) => source.length + target.length);
  const largestPairBytes = sizes.reduce((left, right) => Math.max(left, right));

  const entries = await measureInProcess(session, name, pairs.length, contestantsFor(kind));
  entries.push(...fossilEntries(session, name, pairs.length, targetBytes));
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
  if (set.loadTenfold) result.tenfold = await timeTenfold(session, name, set.loadTenfold());
  if (kind === "real" || kind === "own") {
    // One run of each tool takes the set's files end to end, as an archive would hold them.
    writeFileSync(join(session.folder, "old"), Buffer.concat(pairs.map(([source]) => source)));
    writeFileSync(join(session.folder, "new"), Buffer.concat(pairs.map(([, target]) => target)));
    result.tools = await measureTools(session, name, TOOLS);
  }
  return result;
}
