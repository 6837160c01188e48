import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { Failure, TROUBLE } from "./failure";

export function displayName(name: string): string {
  return name === "-" ? "standard input" : name;
}

export function checkOneStandardInput(...names: (string | undefined)[]): void {
  if (names.filter((name) => name === "-").length > 1) {
    throw new Failure(TROUBLE, "Only one file can be - (standard input).");
  }
}

export async function readWhole(name: string): Promise<Uint8Array> {
  try {
    return await (name === "-" ? buffer(process.stdin) : readFile(name));
  } catch (error) {
    throw Object.assign(error as Error, { path: displayName(name) });
  }
}
