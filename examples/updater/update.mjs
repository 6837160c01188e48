// Runs in the app, and brings its folder to the newest release.
import { existsSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { applyPatchFile } from "@fossildelta/patch/node";
import { download, fetchText } from "./download.mjs";
import { cheapestRoute, NOTHING, openList, versionOf } from "./releases.mjs";
import { makeRepair } from "./repair.mjs";

/**
 * Brings a folder that a killed update has left between two versions to one of them, which needs no network. Returns
 * false if that is impossible, because the folder has been edited since.
 * @param {string} app
 */
async function makeWhole(app) {
  const work = join(app, ".fossildelta-update");
  // Every update does this first, and deletes old programs that were in use, even if its patch is no good.
  if (existsSync(work)) await applyPatchFile(app, new Uint8Array(0), app).catch(() => {});
  return !existsSync(join(work, "journal"));
}

/**
 * Applies patches that have been downloaded. Returns false if they do not fit the install.
 * @param {string} app
 * @param {string[]} patches
 * @param {string} hash
 */
async function apply(app, patches, hash) {
  try {
    await applyPatchFile(app, patches, app, { expect: hash, allowExtraFiles: true });
    return true;
  } catch (error) {
    const { code } = /** @type {{ code?: string }} */ (error);
    if (code === "ALREADY_APPLIED") return true;
    if (code === "WRONG_SOURCE" || code === "CHECKSUM_MISMATCH") return false;
    throw error;
  }
}

/**
 * Call it when the app starts, before any other code of the app is loaded.
 * @param {object} options
 * @param {string} options.app The folder of the install.
 * @param {string} options.site The address of the published folder.
 * @param {string} options.publicKey The key that ships with the app, in PEM form.
 * @param {string} options.cache A folder of this install's own, outside it, for downloads and for what a repair replaces.
 * @returns {Promise<number | undefined>} The version that it has installed, or nothing if the app is up to date.
 */
export async function update({ app, site, publicKey, cache }) {
  const isWhole = await makeWhole(app);
  // The version is read only now, since a half-updated folder may have the file of either release.
  const version = await versionOf(app).catch(() => undefined);
  const base = site.replace(/\/?$/, "/");
  const list = openList(await fetchText(new URL("releases.json", base)), publicKey);
  // An old list has a good signature too, and could bring back a release with a known flaw.
  if (version !== undefined && list.version < version)
    throw new Error(`The server offers the older version ${list.version}.`);
  if (list.version === version && isWhole) return undefined;

  const work = join(cache, "update");
  await mkdir(work, { recursive: true });
  const route = isWhole && version !== undefined ? cheapestRoute(list, version) : undefined;
  const patches = [];
  for (const patch of route ?? []) patches.push(await download(base, patch, work));
  if (!route || !(await apply(app, patches, list.hash))) {
    const whole = list.patches.find(({ from, to }) => from === NOTHING && to === list.version);
    if (!whole) throw new Error("No patch fits the install. Install the app anew.");
    const saved = join(cache, `replaced-${Date.now()}`);
    const { patch, expect } = await makeRepair(
      app,
      await download(base, whole, work),
      list.hash,
      work,
      saved,
    );
    await applyPatchFile(app, patch, app, { expect, allowExtraFiles: true });
  }
  // The update is made, so a download that cannot be deleted is no reason to fail.
  await rm(work, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  return list.version;
}
