// Runs in the app, and brings its folder to the newest release.
import { access, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { applyPatchFile } from "@fossildelta/patch/node";
import { download, get } from "./download.mjs";
import { cheapestRoute, NOTHING, openList } from "./releases.mjs";
import { makeRepair } from "./repair.mjs";

/** @typedef {{ version: number, hash: string, patches: string[] }} Plan */

/**
 * Applies patches that have been downloaded. Returns false if they do not fit the install.
 * @param {string} app
 * @param {Plan} plan
 */
async function apply(app, { hash, patches }) {
  // With `expect: undefined`, nothing would be checked.
  if (typeof hash !== "string") throw new Error("The release has no hash.");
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
 * @param {string} path
 * @returns {Promise<Plan | undefined>}
 */
async function readPlan(path) {
  try {
    const plan = JSON.parse(await readFile(path, "utf8"));
    // A cache may have been cleared in part.
    await Promise.all(plan.patches.map((/** @type {string} */ patch) => access(patch)));
    return plan;
  } catch {
    return undefined;
  }
}

/**
 * Call it when the app starts, and restart the app if it has changed the install.
 * @param {object} options
 * @param {string} options.app The folder of the install.
 * @param {number} options.version The version of the code that is running.
 * @param {string} options.site The address of the published folder, with a slash at its end.
 * @param {string} options.publicKey The key that ships with the app, in PEM form.
 * @param {string} options.cache A folder outside the install. The updater keeps its work in a folder within it.
 * @returns {Promise<number | undefined>} The version that it has installed, or nothing if the app is up to date.
 */
export async function update({ app, version, site, publicKey, cache }) {
  const work = join(cache, "update");
  const planFile = join(work, "plan.json");
  const forget = () => rm(work, { recursive: true, force: true, maxRetries: 3 });
  /** While the folder may be between two versions, the app cannot tell which it is. So the plan is noted first. */
  const carryOut = async (/** @type {Plan} */ plan) => {
    await writeFile(planFile, JSON.stringify(plan), { flush: true });
    return apply(app, plan);
  };

  // An update that was cut off is finished first, which needs no network.
  const unfinished = await readPlan(planFile);
  const isWhole = !unfinished || (await apply(app, unfinished));
  if (unfinished && isWhole) {
    await forget();
    return unfinished.version;
  }

  const list = openList(await (await get(new URL("releases.json", site))).text(), publicKey);
  // An old list has a good signature too, and could bring back a release with a known flaw.
  if (list.version < version) throw new Error(`The server offers the older version ${list.version}.`);
  if (list.version === version && isWhole) return undefined;

  await mkdir(work, { recursive: true });
  const route = isWhole ? cheapestRoute(list, version) : undefined;
  const patches = [];
  for (const patch of route ?? []) patches.push(await download(site, patch, work));
  if (!route || !(await carryOut({ version: list.version, hash: list.hash, patches }))) {
    const whole = list.patches.find(({ from, to }) => from === NOTHING && to === list.version);
    if (!whole) throw new Error("No patch fits the install. Install the app anew.");
    const repair = await makeRepair(app, await download(site, whole, work), list.hash, work);
    if (!(await carryOut({ version: list.version, ...repair })))
      throw new Error("Other files are in the way of the release. Install the app anew.");
  }
  await forget();
  return list.version;
}
