// Keeps two runs from working in one folder. Each run puts a file there that names its process, and may go on only if
// it then sees no other whose process is alive. So a lock that a killed run has left is never in the way.
import { createHash, randomUUID } from "node:crypto";
import { readFileSync, readlinkSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { fromRaw, type RawPath } from "@fossildelta/runtime/node/destination";
import { codeOf } from "@fossildelta/runtime/node/paths";
import { inside, namesIn, statsAt } from "./tree";

const LOCK = /^lock-(\w+)-(\d+)-(\w*)-/;
/**
 * We cannot ask whether a process in another container is alive. So a run touches its lock at each beat, and counts
 * as dead after a long silence.
 */
const BEAT_MS = 2000;
const SILENCE_MS = 20000;

function attempt(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** Names the machine and the container, within which a process's number has its meaning. */
function placeName(): string {
  const space = attempt(() => readlinkSync("/proc/self/ns/pid"));
  return createHash("sha256")
    .update(hostname() + space)
    .digest("hex")
    .slice(0, 12);
}

/**
 * The start time of a process, which tells it from a later one with the same number. It is empty if the process has
 * ended, or if there is no /proc.
 */
function birthOf(pid: number): string {
  return attempt(() => {
    const fields = readFileSync(`/proc/${pid}/stat`, "latin1")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z"
      ? ""
      : readFileSync("/proc/sys/kernel/random/boot_id", "latin1").slice(0, 8) + fields[19];
  });
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

function isHeld(folder: RawPath, name: string): boolean {
  const [, place, pid, birth] = LOCK.exec(name) as RegExpExecArray;
  const isNear = place === placeName();
  if (isNear && birth !== "") return birthOf(Number(pid)) === birth;
  return (
    (!isNear || exists(Number(pid))) &&
    Math.abs(Date.now() - (statsAt(inside(folder, name))?.mtimeMs ?? 0)) < SILENCE_MS
  );
}

/** Returns the function that unlocks the folder, or nothing if another run has it. */
export function tryLock(folder: RawPath): (() => void) | undefined {
  const own = `lock-${placeName()}-${process.pid}-${birthOf(process.pid)}-${randomUUID().slice(0, 8)}`;
  const location = fromRaw(inside(folder, own));
  writeFileSync(location, "", { flag: "wx" });
  const beat = setInterval(
    () => attempt(() => `${utimesSync(location, new Date(), new Date())}`),
    BEAT_MS,
  ).unref();
  const unlock = (): void => {
    clearInterval(beat);
    rmSync(location, { force: true });
  };
  try {
    const others = namesIn(folder).filter((name) => LOCK.test(name) && name !== own);
    if (others.some((name) => isHeld(folder, name))) return void unlock();
    for (const name of others) rmSync(fromRaw(inside(folder, name)), { force: true });
    return unlock;
  } catch (error) {
    // A lock that stayed would keep other runs out for as long as this process lives.
    unlock();
    throw error;
  }
}
