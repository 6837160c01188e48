import { execFileSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { PatchLevel } from "@fossildelta/patch";
import { ourCommand, timeProcess } from "../measure/process";
import type { Backend, Run } from "../results";
import type { Session } from "../session";
import type { PatchEntry } from "./results";

/** The command may have this many files open, on systems where a shell can set that limit. */
const DESCRIPTOR_LIMIT = 99;

/** The library on two files, in a new process for each verb. The time includes both hashes. */
export function measureLibrary(
  { folder, sampleMs }: Session,
  level: PatchLevel,
  backend: Backend,
): PatchEntry {
  const [create, apply] = ["create", "apply"].map((verb): Run => {
    const args = [join(__dirname, "patch-worker.cjs"), verb, level, backend, `${50 * sampleMs}`];
    return JSON.parse(execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" }));
  });
  return { tool: "fossildelta", level, backend, bytes: statSync(join(folder, "patch")).size, create, apply };
}

export interface CommandSettings {
  /** If so, `old` is the target afterwards. */
  isInPlace?: boolean;
  /** Default: the command chooses. */
  threads?: number;
}

/**
 * The command on two files or two folders, start included. It checks its result against the target's hash itself.
 */
export function measureCommand(
  { folder }: Session,
  level: PatchLevel,
  { isInPlace, threads }: CommandSettings = {},
): PatchEntry {
  const limited =
    process.platform === "win32" ? [] : ["sh", "-c", `ulimit -n ${DESCRIPTOR_LIMIT} && exec "$@"`, "sh"];
  const flags = threads === undefined ? [] : ["--threads", `${threads}`];
  const run = (line: string): Run =>
    timeProcess(folder, [...limited, ...ourCommand(), ...line.split(" "), ...flags]);
  rmSync(join(folder, "out"), { recursive: true, force: true });
  const create = run(`create old new --format patch --level ${level} -f -o patch`);
  const apply = run(`apply old patch ${isInPlace ? "--in-place" : "-o out"}`);
  return {
    tool: "fossildelta",
    level,
    backend: "wasm",
    bytes: statSync(join(folder, "patch")).size,
    create,
    apply,
  };
}
