import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeLargePair } from "./large";
import { seeded } from "./random";

const FILES_PER_FOLDER = 100;

/** Writes the folders `old` and `new` with small text files, of which each gains a line. */
export function writeSmallFiles(folder: string, count: number): void {
  const random = seeded(4);
  const line = (): string => `export const value${random(1000)} = compute(${random(100)}, ${random(100)});\n`;
  for (let index = 0; index < count; index++) {
    const lines = Array.from({ length: 5 + random(30) }, line);
    for (const side of ["old", "new"]) {
      const parent = join(folder, side, `part-${Math.floor(index / FILES_PER_FOLDER)}`);
      mkdirSync(parent, { recursive: true });
      writeFileSync(join(parent, `file-${index}.js`), lines.join(""));
      lines.splice(random(lines.length), 0, line());
    }
  }
}

/** Writes the folders `old` and `new` with three large files, each of which changes. */
export function writeLargeFiles(folder: string, mebibytes: number): void {
  const scratch = join(folder, "pair");
  for (const name of ["pair", "old", "new"]) mkdirSync(join(folder, name));
  for (let index = 0; index < 3; index++) {
    writeLargePair(scratch, Math.ceil(mebibytes / 3), index);
    for (const side of ["old", "new"]) renameSync(join(scratch, side), join(folder, side, `data-${index}`));
  }
}
