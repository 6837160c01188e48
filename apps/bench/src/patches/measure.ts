import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { createPatch } from "@fossildelta/patch";
import { writeLargePair } from "../corpus/large";
import { hardPairs, type PatchPair } from "../corpus/patch-pairs";
import { writeLargeFiles, writeSmallFiles } from "../corpus/trees";
import type { Session } from "../session";
import { type CommandSettings, measureCommand, measureLibrary } from "./ours";
import { measurePeers, xzBytes } from "./peers";
import type { PatchResults, ScaleResult } from "./results";

const LEVELS = ["default", "max"] as const;

function lay({ folder }: Session, write: (folder: string) => void): void {
  for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });
  write(folder);
}

export async function measurePair(session: Session, pair: PatchPair, results: PatchResults): Promise<void> {
  const { name, group } = pair;
  const target = join(session.folder, "new");
  session.progress(`${name}: fetching`);
  lay(session, pair.write);
  const peers = measurePeers(session, pair);
  session.progress(`${name}: fossildelta`);
  if (group === "folders" || group === "large") {
    const targetBytes = group === "large" ? statSync(target).size : undefined;
    const ours = LEVELS.map((level) => measureCommand(session, level));
    results.pairs.push({ name, group, targetBytes, peers, ours });
    return;
  }
  const ours = LEVELS.flatMap((level) =>
    (["wasm", "js"] as const).map((backend) => measureLibrary(session, level, backend)),
  );
  if (ours.some(({ level, bytes }) => ours.some((other) => other.level === level && other.bytes !== bytes)))
    throw new Error(`The two backends give different patches for ${name}.`);
  results.pairs.push({ name, group, targetBytes: statSync(target).size, peers, ours });
  const packed = xzBytes(session);
  if (packed)
    results.alone.push({
      name,
      bytes: (await createPatch([], readFileSync(target))).length,
      xzBytes: packed,
    });
}

export function measureNoise(session: Session, size: number): PatchResults["noise"] {
  session.progress("noise");
  lay(session, (hardPairs(size).find(({ name }) => name === "unrelated") as PatchPair).write);
  return { targetBytes: size, entry: measureLibrary(session, "default", "wasm") };
}

/** Each kind of input at two sizes, the second ten times the first. `unit` is 1 for a quick run. */
export function measureScale(session: Session, unit: number): ScaleResult[] {
  const grow = (
    name: string,
    size: number,
    what: string,
    write: (folder: string, size: number) => void,
    settings: CommandSettings = {},
  ): ScaleResult => ({
    name,
    sizes: [size, 10 * size].map((count) => {
      session.progress(`${name}: ${count} ${what}`);
      lay(session, (folder) => write(folder, count));
      return {
        label: `${count.toLocaleString("en-US")} ${what}`,
        entry: measureCommand(session, "default", settings),
      };
    }),
  });
  return [
    ...hardPairs(0).map(({ name }, index) =>
      grow(name, Math.ceil(unit / 16), "MiB", (folder, size) =>
        hardPairs(size * 2 ** 20)[index].write(folder),
      ),
    ),
    grow("one file", unit, "MiB", writeLargePair),
    grow("one file, one thread", unit, "MiB", writeLargePair, { threads: 1 }),
    grow("small files", 20 * unit, "files", writeSmallFiles),
    grow("small files, in place", 20 * unit, "files", writeSmallFiles, { isInPlace: true }),
    grow("large files", Math.ceil(1.23 * unit), "MiB", writeLargeFiles),
  ];
}
