// The release fa1637f, built from this repository's history with the dependencies that it had.
import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { cachedFolder } from "./cache";
import { ROOT } from "./command";
import { folderWith } from "./folder";
import { exec } from "./install";

const COMMIT = "fa1637fc1a00be3a3f0db4563c468cd229903670";
/** Each library comes after those that it needs. The command bundles them all. */
const LIBRARIES = ["codec", "engine", "patch", "inspector", "repository"];
const KERNELS = ["engine", "patch"];

/** A shallow clone or an unpacked archive lacks the commit. */
export const hasRelease =
  spawnSync("git", ["cat-file", "-e", `${COMMIT}^{commit}`], { cwd: ROOT }).status === 0;

/** Types take most of a build's time, and nothing here reads them. */
function build(checkout) {
  exec(ROOT, "git", "archive", "--output", join(checkout, "release.tar"), COMMIT);
  exec(checkout, "tar", "-xf", "release.tar");
  exec(
    checkout,
    "pnpm",
    "install",
    "--frozen-lockfile",
    "--prefer-offline",
    "--ignore-scripts",
    "--prod=false",
  );
  const node = (path, ...args) => exec(join(checkout, path), process.execPath, ...args);
  const tsup = join(checkout, "node_modules/tsup/dist/cli-default.js");
  for (const name of KERNELS) node(`packages/${name}`, "wasm/build.js");
  for (const name of LIBRARIES) node(`packages/${name}`, tsup, "--no-dts", "--format", "esm");
  node("apps/cli", tsup);
}

/** Keeps what a user would have installed, which has no links and so can be moved. The SQLite driver is today's. */
function install(draft) {
  const checkout = folderWith();
  build(checkout.root);
  for (const path of [...LIBRARIES.map((name) => `packages/${name}`), "apps/cli"]) {
    const installed = join(draft, "node_modules/@fossildelta", basename(path));
    for (const name of ["package.json", "dist"])
      cpSync(checkout.path(`${path}/${name}`), join(installed, name), { recursive: true });
  }
  const hashes = "node_modules/@noble/hashes";
  cpSync(checkout.path(`packages/patch/${hashes}`), join(draft, hashes), {
    recursive: true,
    dereference: true,
  });
  writeFileSync(join(draft, "load.mjs"), "export const load = (specifier) => import(specifier);\n");
}

const inRelease = (path) => join(cachedFolder(`release-${COMMIT.slice(0, 7)}`, install), path);

/** The path of the release's command script. The first call of this or of `importRelease` builds the release. */
export const releasedCommand = () => inRelease("node_modules/@fossildelta/cli/dist/main.cjs");

/** Imports a library of the release by its usual name, such as `@fossildelta/patch/node`. */
export async function importRelease(specifier) {
  const { load } = await import(pathToFileURL(inRelease("load.mjs")).href);
  return load(specifier);
}
