// Whole processes, for scale. Each works on the files `old` and `new` in the session's folder.
import { createHash } from "node:crypto";
import { createReadStream, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";
import { total } from "../corpus/set";
import type { Run, ToolEntry } from "../results";
import type { Session } from "../session";
import { isInstalled, ourCommand, timeProcess } from "./process";
import { median } from "./timing";

interface Tool {
  name: string;
  create: string[];
  apply: string[];
}

export const OURS = "fossildelta";
/** Brotli's best quality takes too long beyond this. */
const BROTLI_LIMIT = 2 ** 22;
/** A command is run again until its runs add up to this. */
const RUNS_MS = 700;

function tool(name: string, create: string, apply: string): Tool {
  const words = (line: string): string[] =>
    line.split(" ").flatMap((word) => (word === OURS ? ourCommand() : word));
  return { name, create: words(create), apply: words(apply) };
}

const OUR_TOOL: Tool = tool(OURS, `${OURS} create old new -o delta`, `${OURS} apply old delta -o out`);
export const TOOLS: Tool[] = [
  OUR_TOOL,
  tool("xdelta3", "xdelta3 -e -s old new delta", "xdelta3 -d -s old delta out"),
  tool("zstd", "zstd -q --patch-from=old new -o delta", "zstd -qd --long=31 --patch-from=old delta -o out"),
  tool("bsdiff", "bsdiff old new delta", "bspatch old out delta"),
];

async function hashOf(path: string): Promise<string> {
  const hash = createHash("sha1");
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(chunk);
  return hash.digest("hex");
}

function brotliSize(path: string): number | undefined {
  if (statSync(path).size > BROTLI_LIMIT) return undefined;
  return brotliCompressSync(readFileSync(path), { params: { [constants.BROTLI_PARAM_QUALITY]: 10 } }).length;
}

/** The quickest of some runs of a command that writes `output`. */
function bestRun({ folder, rounds }: Session, command: string[], output: string): Run {
  const runs: Run[] = [];
  while (runs.length < rounds && total(runs.map(({ ms }) => ms)) < RUNS_MS) {
    rmSync(output, { force: true });
    runs.push(timeProcess(folder, command));
  }
  return runs.reduce((best, run) => (run.ms < best.ms ? run : best));
}

async function measureTool(session: Session, { name, create, apply }: Tool): Promise<ToolEntry> {
  const { folder } = session;
  const [delta, out] = [join(folder, "delta"), join(folder, "out")];
  try {
    const runs = { create: bestRun(session, create, delta), apply: bestRun(session, apply, out) };
    if ((await hashOf(out)) !== (await hashOf(join(folder, "new"))))
      throw new Error("its delta does not give the target");
    return {
      tool: name,
      deltaBytes: statSync(delta).size,
      brotliBytes: name === OURS ? brotliSize(delta) : undefined,
      ...runs,
    };
  } finally {
    for (const path of [delta, out]) rmSync(path, { force: true });
  }
}

export async function measureTools(session: Session, set: string, tools: Tool[]): Promise<ToolEntry[]> {
  const entries = [];
  for (const candidate of tools) {
    session.progress(`${set}: ${candidate.name}`);
    try {
      if (isInstalled(candidate.create[0])) entries.push(await measureTool(session, candidate));
      else session.skipped.add(`${candidate.name}: not installed`);
    } catch (error) {
      if (candidate.name === OURS) throw error;
      session.skipped.add(`${candidate.name} on ${set}: ${(error as Error).message}`);
    }
  }
  return entries;
}

/** How much longer our command takes with `args` than a Node that does nothing. */
export function timeOverNode(session: Session, args: string[]): number {
  writeFileSync(join(session.folder, "empty.cjs"), "");
  const differences = Array.from({ length: session.rounds }, () => {
    return (
      timeProcess(session.folder, [...ourCommand(), ...args]).ms -
      timeProcess(session.folder, [process.execPath, "empty.cjs"]).ms
    );
  });
  return median(differences);
}

export function measureStart(session: Session): number | undefined {
  if (!isInstalled(ourCommand()[0])) return undefined;
  session.progress("start of the command");
  writeFileSync(join(session.folder, "tiny"), "A line of text, to be turned into itself.\n");
  return timeOverNode(session, ["create", "tiny", "tiny"]);
}
