import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/** Brings `apps/<name>` up to date, silently unless that fails, and returns the path of its command. */
export function builtApp(name) {
  // The benchmark starts the command too.
  const filters = [name, "cli"].map((app) => `--filter=./apps/${app}`);
  const turbo = createRequire(import.meta.url).resolve("turbo/bin/turbo");
  const build = spawnSync(process.execPath, [turbo, "run", "build", ...filters], {
    cwd: new URL("..", import.meta.url),
    encoding: "utf8",
  });
  if (build.status !== 0) {
    console.error(build.error ?? build.stdout + build.stderr);
    process.exit(2);
  }
  return fileURLToPath(new URL(`../apps/${name}/dist/main.cjs`, import.meta.url));
}
