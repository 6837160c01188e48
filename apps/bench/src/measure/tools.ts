// Whole processes, for scale. Each works on the files `old` and `new` in the session's folder.
import { createHash } from "node:crypto";
import { createReadStream, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";
import type { Run, ToolEntry, Verb } from "../results";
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
/** A command is run again, and its best time kept, until its runs add up to about this. */
const RUNS_MS = 1000;

function toolOf(name: string, create: string, apply: string): Tool {
  const words = (line: string): string[] =>
    line.split(" ").flatMap((word) => (word === OURS ? ourCommand() : word.replace(/\b(old|new)$/, "../$1")));
  return { name, create: words(create), apply: words(apply) };
}

const OUR_TOOL: Tool = toolOf(OURS, `${OURS} create old new -o delta`, `${OURS} apply old delta -o out`);
export const TOOLS: Tool[] = [
  OUR_TOOL,
  toolOf("xdelta3", "xdelta3 -e -s old new delta", "xdelta3 -d -s old delta out"),
  toolOf("zstd", "zstd -q --patch-from=old new -o delta", "zstd -qd --long=31 --patch-from=old delta -o out"),
  toolOf("bsdiff", "bsdiff old new delta", "bspatch old out delta"),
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

function run({ folder }: Session, tool: Tool, verb: Verb): Run {
  // Each tool has its delta in a folder of its own, so that they can take turns.
  const own = join(folder, tool.name);
  mkdirSync(own, { recursive: true });
  rmSync(join(own, verb === "create" ? "delta" : "out"), { force: true });
  return timeProcess(own, tool[verb]);
}

async function checkTool(session: Session, tool: Tool): Promise<ToolEntry> {
  const [delta, out] = ["delta", "out"].map((name) => join(session.folder, tool.name, name));
  try {
    const runs = { create: run(session, tool, "create"), apply: run(session, tool, "apply") };
    if ((await hashOf(out)) !== (await hashOf(join(session.folder, "new"))))
      throw new Error("its delta does not give the target");
    return {
      tool: tool.name,
      deltaBytes: statSync(delta).size,
      brotliBytes: tool.name === OURS ? brotliSize(delta) : undefined,
      ...runs,
    };
  } finally {
    rmSync(out, { force: true });
  }
}

export async function measureTools(session: Session, set: string, tools: Tool[]): Promise<ToolEntry[]> {
  const entries = new Map<Tool, ToolEntry>();
  for (const candidate of tools) {
    session.progress(`${set}: ${candidate.name}`);
    try {
      if (isInstalled(candidate.create[0])) entries.set(candidate, await checkTool(session, candidate));
      else session.skipped.add(`${candidate.name}: not installed`);
    } catch (error) {
      if (candidate.name === OURS) throw error;
      session.skipped.add(`${candidate.name} on ${set}: ${(error as Error).message}`);
    }
  }
  for (let round = 1; round < session.rounds / 3; round++) {
    for (const [tool, entry] of entries) {
      for (const verb of ["create", "apply"] as const) {
        const again = round * entry[verb].ms < RUNS_MS ? run(session, tool, verb) : entry[verb];
        if (again.ms < entry[verb].ms) entry[verb] = again;
      }
    }
  }
  for (const { name } of tools) rmSync(join(session.folder, name), { recursive: true, force: true });
  return [...entries.values()];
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
