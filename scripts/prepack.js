// Packing a package that was never built would give an empty tarball, and no error.
import { existsSync } from "node:fs";

if (!existsSync("dist")) {
  console.error("This package has not been built. Run `pnpm build` at the root first.");
  process.exit(1);
}
