import { execFileSync, spawnSync } from "node:child_process";
import { folderWith } from "./folder";
import { hasLinks, IS_WINDOWS } from "./system";

export const hasFossil = !spawnSync("fossil", ["version"]).error;

/** Fossil for Windows takes a link for a plain file, even where links can be made. */
export const fossilHasLinks = hasLinks && !IS_WINDOWS;

/** The name of the database in a checkout. */
export const CHECKOUT_DATABASE = IS_WINDOWS ? "_FOSSIL_" : ".fslckout";

/** Runs `fossil` in a folder, which also holds its settings. */
export function fossil(folder, args, options = {}) {
  const env = { ...process.env, FOSSIL_HOME: folder.root, USER: "tester", TZ: "UTC" };
  return execFileSync("fossil", args, {
    cwd: folder.root,
    env,
    maxBuffer: 2 ** 30,
    stdio: "pipe",
    ...options,
  });
}

/** The result of `fossil test-delta-create` or `test-delta-apply` on two byte arrays. */
export function fossilDelta(verb, first, second) {
  const folder = folderWith({ first, second });
  fossil(folder, [`test-delta-${verb}`, "first", "second", "result"]);
  return folder.read("result");
}
