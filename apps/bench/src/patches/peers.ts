// Other tools at their strongest usual settings, as whole processes, on `old` and `new` in a folder.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { PatchPair } from "../corpus/patch-pairs";
import { isInstalled, timeProcess } from "../measure/process";
import type { Run } from "../results";
import type { Session } from "../session";
import type { PatchEntry } from "./results";

const PEERS: Record<string, [create: string, apply: string]> = {
  bsdiff: ["bsdiff old new peer", "bspatch old out peer"],
  hdiffz: ["hdiffz -m-6 -SD -c-lzma2-9-16m old new peer", "hpatchz old peer out"],
  zstd: [
    "zstd -q -19 --long=27 --patch-from=old new -o peer",
    "zstd -qd --long=31 --patch-from=old peer -o out",
  ],
  xdelta3: ["xdelta3 -e -9 -S lzma -A -B 67108864 -s old new peer", "xdelta3 -d -B 67108864 -s old peer out"],
};

/** The fastest of several runs, less the time that it takes to start a program which does nothing. */
function fastest({ folder, sampleMs }: Session, line: string, output: string): Run {
  const runs: Run[] = [];
  const starts: number[] = [];
  for (const start = performance.now(); runs.length === 0 || performance.now() - start < 50 * sampleMs; ) {
    rmSync(join(folder, output), { recursive: true, force: true });
    runs.push(timeProcess(folder, line.split(" ")));
    starts.push(process.platform === "win32" ? 0 : timeProcess(folder, ["true"]).ms);
  }
  return { ...runs[0], ms: Math.max(Math.min(...runs.map(({ ms }) => ms)) - Math.min(...starts), 0.1) };
}

function measurePeer(session: Session, tool: string, isFolder: boolean): PatchEntry {
  const { folder } = session;
  const create = fastest(session, PEERS[tool][0], "peer");
  const apply = fastest(session, PEERS[tool][1], "out");
  if (!isFolder && !readFileSync(join(folder, "out")).equals(readFileSync(join(folder, "new"))))
    throw new Error(`The patch of ${tool} does not give the target.`);
  return { tool, bytes: statSync(join(folder, "peer")).size, create, apply };
}

export function measurePeers(session: Session, { name, group, recorded = {} }: PatchPair): PatchEntry[] {
  return Object.keys(PEERS).flatMap((tool) => {
    session.progress(`${name}: ${tool}`);
    const isFolder = group === "folders";
    // Of these tools only HDiffPatch takes folders, and it is the one to beat on a large program.
    if ((isFolder || group === "large") && tool !== "hdiffz")
      return recorded[tool] ? { tool, bytes: recorded[tool] } : [];
    if (isInstalled(tool)) return measurePeer(session, tool, isFolder);
    session.skipped.add(`${tool}: not installed, so its size is given only where one is recorded`);
    return recorded[tool] ? { tool, bytes: recorded[tool] } : [];
  });
}

export function xzBytes({ folder, skipped }: Session): number | undefined {
  if (!isInstalled("xz")) return void skipped.add("xz: not installed");
  return execFileSync("xz", ["-6", "-c", "new"], { cwd: folder, maxBuffer: 2 ** 31 }).length;
}
