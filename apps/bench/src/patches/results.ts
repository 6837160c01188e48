// What `--patches` has measured. `--json` prints a `PatchResults`.
import type { PatchLevel } from "@fossildelta/patch";
import type { PatchPair } from "../corpus/patch-pairs";
import type { Backend, Run } from "../results";

/** One tool's patch. It has no runs if its size is a recorded one. */
export interface PatchEntry {
  tool: string;
  level?: PatchLevel;
  backend?: Backend;
  bytes: number;
  create?: Run;
  /** `firstMs` is the first call in a new process, before the code is optimised. */
  apply?: Run & { firstMs?: number };
}

export interface PairResult extends Pick<PatchPair, "name" | "group"> {
  /** Absent for folders. */
  targetBytes?: number;
  ours: PatchEntry[];
  peers: PatchEntry[];
}

/** The command on a generated pair, at one size and at ten times that size. */
export interface ScaleResult {
  name: string;
  sizes: { label: string; entry: PatchEntry }[];
}

export interface PatchResults {
  machine: string;
  skipped: string[];
  pairs: PairResult[];
  /** Targets with an empty source, beside `xz -6`. */
  alone: { name: string; bytes: number; xzBytes: number }[];
  noise?: { targetBytes: number; entry: PatchEntry };
  scale: ScaleResult[];
}
