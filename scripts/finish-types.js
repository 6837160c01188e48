// Drops the `#private` marks from the types, which TypeScript refuses at its default target.
import { readFileSync, writeFileSync } from "node:fs";

for (const path of ["dist/index.d.ts", "dist/index.d.cts"])
  writeFileSync(path, readFileSync(path, "utf8").replace(/^ *#private;\n/gm, ""));
