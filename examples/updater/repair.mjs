import { cp, lstat, mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { describePatch } from "@fossildelta/patch";
import { applyPatchFile, createPatchFile, hashFolder } from "@fossildelta/patch/node";

const AS_IT_IS = { recursive: true, verbatimSymlinks: true };

/**
 * Copies whatever an install has at the paths of a release, and nothing else.
 * @param {string} app
 * @param {string} release
 * @param {string} copy
 */
async function copyOverlap(app, release, copy) {
  await mkdir(copy);
  for (const entry of await readdir(release, { withFileTypes: true })) {
    const [from, wanted, to] = [app, release, copy].map((folder) => join(folder, entry.name));
    const found = await lstat(from).catch(() => undefined);
    if (found?.isDirectory() && entry.isDirectory()) await copyOverlap(from, wanted, to);
    else if (found) await cp(from, to, AS_IT_IS);
  }
}

/**
 * Makes the patch that turns a damaged install into a release. That way a repair is an update like any other: it is
 * made wholly or not at all, it can replace the running program, and it knows no path outside the release.
 * @param {string} app The install.
 * @param {string} wholePatch The patch from an empty folder.
 * @param {string} hash The signed hash of the release.
 * @param {string} work A folder to work in.
 * @param {string} saved A folder that gets a copy of each file that the repair replaces, since it may be the user's.
 */
export async function makeRepair(app, wholePatch, hash, work, saved) {
  const scratch = join(work, "repair");
  await rm(scratch, { recursive: true, force: true });
  const [release, damaged, patch] = ["release", "damaged", "patch"].map((name) => join(scratch, name));
  await mkdir(release, { recursive: true });
  await applyPatchFile(release, wholePatch, release, { expect: hash });
  // On Windows this differs from the signed hash, since the folder has no executable bits. So the folder is checked
  // once more, which shows that it was still the release when it was hashed.
  const expect = `sha256:${(await hashFolder(release)).sha256}`;
  const check = await applyPatchFile(release, wholePatch, null, { expect: hash }).catch((error) => error);
  if (check.code !== "ALREADY_APPLIED") throw new Error("The cache was changed during the repair.");

  await copyOverlap(app, release, damaged);
  await createPatchFile(damaged, release, patch, { complete: true });
  /** @type {string[]} */
  const links = [];
  for (const { path } of describePatch(await readFile(patch), { contents: true }).changes ?? []) {
    if (links.some((link) => path.startsWith(`${link}/`))) continue;
    const old = await lstat(join(damaged, path)).catch(() => undefined);
    if (old?.isSymbolicLink()) links.push(path);
    if (old && !old.isDirectory()) await cp(join(damaged, path), join(saved, path), AS_IT_IS);
  }
  return { patch, expect };
}
