import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** What the parts of one run share. */
export interface Session {
  /** For temporary files. It is removed when the process ends. */
  folder: string;
  rounds: number;
  /** A sample repeats its work for at least this long. */
  sampleMs: number;
  skipped: Set<string>;
  /** Shows what is being measured. An empty step clears the line. */
  progress(step: string): void;
}

export function openSession(quick: boolean): Session {
  const folder = mkdtempSync(join(tmpdir(), "fossildelta-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(130));
  const progress = (step: string): void => {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${step}`);
  };
  return { folder, rounds: quick ? 3 : 20, sampleMs: quick ? 3 : 10, skipped: new Set(), progress };
}
