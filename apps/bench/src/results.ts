// What a run has measured. `--json` prints a `Results`.
import type { Level } from "@fossildelta/engine";
import type { PairSet } from "./corpus/set";

export type Backend = "wasm" | "js";
/**
 * `strings` is level `default` through the string functions, `sync` is the same level through a sender and a receiver,
 * and `copy` only copies the target.
 */
export type Method =
  Level | "strings" | "sync" | "sync strings" | "fossil-delta" | "fossil-delta strings" | "Fossil C" | "copy";

export type Verb = "create" | "apply";
export type Job = Verb | "createPrepared" | "applyInto" | "applyPrepared" | "applyFresh";

export interface Timing {
  /** The best of the samples, each the mean time of a pass over the set. */
  ms: number;
  /** How much longer the median sample took, as a share of `ms`. Absent for a single sample. */
  spread?: number;
}

/** The first call of a new process, on the set's largest pair. */
export interface FirstCall {
  ms: number;
  /** How far it raised the peak resident memory. */
  extraBytes: number;
}

export interface Entry {
  method: Method;
  backend?: Backend;
  deltaBytes: number;
  create: Timing;
  /** Into a new array, whose memory the process has used before. */
  apply: Timing;
  /** From a prepared source. */
  createPrepared?: Timing;
  /** Into an array that is reused. */
  applyInto?: Timing;
  /** From a prepared source into a reused array, with no checksum. That is the work of Fossil's C. */
  applyPrepared?: Timing;
  /** Into a new array, on fresh pages from the system. */
  applyFresh?: Timing;
  firstCreate?: FirstCall;
  firstApply?: FirstCall;
}

export interface Run {
  ms: number;
  /** Absent without GNU time. */
  peakBytes?: number;
}

/** A whole process, start included. */
export interface ToolEntry {
  tool: string;
  deltaBytes: number;
  brotliBytes?: number;
  create: Run;
  apply: Run;
}

export interface SetResult extends Pick<PairSet, "name" | "kind" | "fossilBytes" | "smallestBytes"> {
  pairs: number;
  targetBytes: number;
  /** Source plus target of the largest pair. */
  largestPairBytes: number;
  entries: Entry[];
  tools: ToolEntry[];
  /** The time of level `default` at ten times the size. */
  tenfold?: Timing;
  /** The same at a hundred times, with `--targets`. */
  hundredfold?: Timing;
}

export interface CommitResult {
  commits: number;
  /** For all commits together. */
  ms: number;
  fossilMs: number;
  /** Of the stored artifacts. */
  bytes: number;
  fossilBytes: number;
  /** How many times as long a commit takes in a history of ten times the length. */
  growth: number;
}

export interface RepositoryResult {
  checkins: number;
  verify: Run;
  fossilVerify: Run;
  /** The time of `repo cat` of the oldest version, less that of a Node that does nothing. */
  catMs: number;
  clone: Run;
  fossilClone: Run;
  commit: CommitResult;
}

export interface Results {
  machine: string;
  /** What was not measured, and why. */
  skipped: string[];
  sets: SetResult[];
  repository?: RepositoryResult;
  /** The time of `fossildelta create` on two tiny files, less that of a Node that does nothing. */
  startMs?: number;
}

export function entryOf(set: SetResult, method: Method, backend?: Backend): Entry | undefined {
  return set.entries.find((entry) => entry.method === method && entry.backend === backend);
}

/** Whether only small messages are measured with a method. */
export function isForMessages(method: Method): boolean {
  return /strings|sync/.test(method);
}
