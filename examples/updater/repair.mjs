import { cp, lstat, mkdir, realpath, rm } from "node:fs/promises";
import { join, relative } from "node:path";
import { applyPatchFile, createPatchFile, hashFolder } from "@fossildelta/patch/node";

/** @param {string} path */
const exists = (path) => lstat(path).then(Boolean, () => false);

/**
 * Makes the patch that turns a damaged install into a release. That way a repair is an update like any other: it is
 * made wholly or not at all, it can replace the running program, and it leaves the user's files alone.
 * @param {string} app The install.
 * @param {string} wholePatch The patch from an empty folder.
 * @param {string} expect The hash of the release.
 * @param {string} scratch A folder to work in.
 */
export async function makeRepair(app, wholePatch, expect, scratch) {
  const [release, damaged, patch] = ["release", "damaged", "repair.patch"].map((name) => join(scratch, name));
  for (const folder of [release, damaged]) await rm(folder, { recursive: true, force: true });
  await mkdir(release);
  await applyPatchFile(release, wholePatch, release, { expect });
  // Only the paths of the release are copied, so the patch knows no others and cannot remove them.
  const root = await realpath(app);
  const filter = (/** @type {string} */ path) => exists(join(release, relative(root, path)));
  await cp(root, damaged, { recursive: true, verbatimSymlinks: true, filter });
  await createPatchFile(damaged, release, patch, { complete: true });
  // On Windows this differs from `expect`, since the folder has no executable bits.
  return { patches: [patch], hash: `sha256:${(await hashFolder(release)).sha256}` };
}
