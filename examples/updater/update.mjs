// Runs in the app, and brings its folder to the newest release.
import { existsSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { applyPatchFile } from "@fossildelta/patch/node";
import { download, fetchText } from "./download.mjs";
import { cheapestRoute, NOTHING, openList, versionOf } from "./releases.mjs";
import { makeRepair } from "./repair.mjs";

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
  // This folder stays until a run has succeeded, so while it is there the install is in doubt.
  const work = join(cache, "update");
  if (existsSync(join(app, ".fossildelta-update"))) {
    await mkdir(work, { recursive: true });
    // Every update first makes a folder whole that a killed one has left, and deletes old programs that were in use.
    // It does so even if its patch is no good, so this needs no network.
    await applyPatchFile(app, new Uint8Array(0), app).catch(() => {});
  }
  // The version is read only now, since a half-updated folder may have the file of either release.
  const version = await versionOf(app).catch(() => undefined);
  const base = site.replace(/\/?$/, "/");
  const list = openList(await fetchText(new URL("releases.json", base)), publicKey);
  // An old list has a good signature too, and could bring back a release with a known flaw.
  if (version !== undefined && list.version < version)
    throw new Error(`The server offers the older version ${list.version}.`);
  if (list.version === version && !existsSync(work)) return undefined;

  await mkdir(work, { recursive: true });
  const route = version === undefined ? undefined : cheapestRoute(list, version);
  const patches = [];
  for (const patch of route ?? []) patches.push(await download(base, patch, work));
  const fits = route !== undefined && (await apply(app, patches, list.hash));
  if (!fits) {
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
  return fits && list.version === version ? undefined : list.version;
}
