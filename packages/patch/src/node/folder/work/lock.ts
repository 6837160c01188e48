// Keeps two runs from working in one folder. Each run puts a file there that names its process, and may go on only if
// it then sees no other whose process is alive. So a lock that a killed run has left is never in the way.
import { createHash, randomUUID } from "node:crypto";
import { closeSync, constants, futimesSync, openSync, readFileSync, readlinkSync, unlinkSync } from "node:fs";
import { hostname, uptime } from "node:os";
import { codeOf, systemError } from "@fossildelta/runtime/node/paths";
import {
  IS_WINDOWS,
  namesIn,
  onDisk,
  type RawPath,
  statsAt,
  succeeds,
} from "@fossildelta/runtime/node/system-calls";
import { inside } from "../tree";

const LOCK = /^lock-(\w+)-(\d+)-(\w*)-/;
/**
 * We cannot ask whether a process in another container is alive. So a run touches its lock at each beat, and counts
 * as dead after a long silence.
 */
const BEAT_MS = 2000;
const SILENCE_MS = 20000;
/** Where only its number tells a process, that number may pass to another. So even a live one loses the lock at last. */
const LONGEST_STALL_MS = 3600000;
/** libuv's `UV_FS_O_EXLOCK` on Windows. Nobody else can open such a file until its process has closed it or ended. */
const EXCLUSIVE = IS_WINDOWS ? 0x10000000 : 0;
/** It stands in the name of a lock that is held in that way, in place of the start time of its process. */
const HELD_OPEN = "open";

export interface Lock {
  /** The name of its file. */
  name: string;
  /** Whether a killed run had left its lock. */
  wasAbandoned: boolean;
  /** Whether the lock is still this run's. A run in another container takes it over after a long stall. */
  isOurs(): boolean;
  /** For work that gives the event loop no turn. It keeps the lock alive, and throws if that is lost. */
  renew(): void;
  release(): void;
}

export function rejectBusy(name: string): never {
  throw systemError("EBUSY", "another run is updating this folder", name);
}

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
  const location = inside(folder, name);
  if (IS_WINDOWS && birth === HELD_OPEN)
    return !succeeds(() => closeSync(onDisk(location, (path) => openSync(path, "r")))) && !!statsAt(location);
  const isNear = place === placeName();
  if (isNear && birth !== "") return birthOf(Number(pid)) === birth;
  const silence = Math.abs(Date.now() - (statsAt(location)?.mtimeMs ?? 0));
  if (!isNear) return silence < SILENCE_MS;
  return exists(Number(pid)) && silence < Math.min(LONGEST_STALL_MS, 1000 * uptime());
}

function hold(location: RawPath, name: string): Omit<Lock, "name" | "wasAbandoned"> {
  const flags = constants.O_WRONLY | constants.O_CREAT | constants.O_EXCL | EXCLUSIVE;
  const descriptor = onDisk(location, (path) => openSync(path, flags));
  const isOurs = (): boolean => IS_WINDOWS || statsAt(location) !== undefined;
  const touch = (): boolean => succeeds(() => futimesSync(descriptor, new Date(), new Date()));
  const beat = setInterval(touch, BEAT_MS).unref();
  let renewed = Date.now();
  return {
    isOurs,
    renew() {
      if (Math.abs(Date.now() - renewed) < BEAT_MS) return;
      touch();
      if (!isOurs()) rejectBusy(name);
      renewed = Date.now();
    },
    release() {
      clearInterval(beat);
      succeeds(() => closeSync(descriptor));
      // A lock that stayed would keep other runs out for as long as this process lives.
      for (let tries = 0; tries < 2; tries++) if (succeeds(() => onDisk(location, unlinkSync))) return;
    },
  };
}

/** Returns nothing if another run has the folder. `name` is what an error calls the folder that is being written. */
export function tryLock(folder: RawPath, name: string): Lock | undefined {
  const birth = IS_WINDOWS ? HELD_OPEN : birthOf(process.pid);
  const own = `lock-${placeName()}-${process.pid}-${birth}-${randomUUID().slice(0, 8)}`;
  const lock = hold(inside(folder, own), name);
  try {
    const others = namesIn(folder).filter((other) => LOCK.test(other) && other !== own);
    if (others.some((other) => isHeld(folder, other))) return void lock.release();
    for (const other of others) onDisk(inside(folder, other), unlinkSync);
    return { ...lock, name: own, wasAbandoned: others.length > 0 };
  } catch (error) {
    lock.release();
    throw error;
  }
}
