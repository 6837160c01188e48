// Pairs reach other processes as numbered files in a folder.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Pair } from "../corpus/set";

export function writePairs(folder: string, pairs: readonly Pair[]): void {
  pairs.forEach(([source, target], index) => {
    writeFileSync(join(folder, `source${index}`), source);
    writeFileSync(join(folder, `target${index}`), target);
  });
}

/** Reads a file as a plain Uint8Array, without a copy that would raise the peak memory. */
export function readNumbered(folder: string, name: "source" | "target" | "delta", index: number): Uint8Array {
  const { buffer, byteOffset, length } = readFileSync(join(folder, name + index));
  return new Uint8Array(buffer, byteOffset, length);
}
