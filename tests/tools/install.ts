import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join, normalize } from "node:path";
import { ROOT } from "./command";
import { folderWith } from "./folder";
import { IS_WINDOWS } from "./system";

/** A user's environment: the npm settings stay, and what the package manager set for this run goes. */
const RUN_ONLY =
  /^(npm_(package|lifecycle|command|execpath|config_(user_agent|verify|frozen|local_prefix))|pnpm_|INIT_CWD|NODE_PATH)/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !RUN_ONLY.test(name)));

/**
 * The arguments for `spawnSync` or `execFileSync`. On Windows the package managers, and the commands that they install,
 * are batch files, which only a shell starts.
 */
export function invocation(file, args, options) {
  const isInstalled = /[\\/]\.bin[\\/][^\\/]+$/.test(file);
  if (!IS_WINDOWS || !(isInstalled || file === "npm" || file === "pnpm")) return [file, args, options];
  // A batch file that is found through PATH mistakes its own folder if its name is quoted.
  const command = isInstalled ? `"${normalize(file)}.cmd"` : file;
  return [[command, ...args.map((word) => `"${word}"`)].join(" "), [], { ...options, shell: true }];
}

export function exec(cwd, file, ...args) {
  try {
    return execFileSync(...invocation(file, args, { cwd, env, encoding: "utf8", stdio: "pipe" }));
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

const tarballs = new Map();

/** The tarball that publishing the package in `path` would send. */
export function pack(path) {
  if (!tarballs.has(path)) {
    const tarball = folderWith().path("package.tgz");
    exec(join(ROOT, path), "pnpm", "pack", "--out", tarball);
    tarballs.set(path, tarball);
  }
  return tarballs.get(path);
}

/** A project outside the checkout with these packages, or these addresses, installed by npm. */
export function projectWith(...specifiers) {
  const project = folderWith({ "package.json": '{ "private": true }' });
  exec(project.root, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...specifiers);
  return project;
}

/** A git repository of the files as they are now, committed or not. */
export function scratchClone() {
  const clone = folderWith();
  for (const name of exec(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split(
    "\0",
  )) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), clone.path(name));
  }
  exec(clone.root, "git", "init", "-qb", "main");
  exec(clone.root, "git", "add", "-A");
  exec(
    clone.root,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "-qm",
    "Snapshot",
  );
  return clone;
}
