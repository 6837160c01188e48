// The signed list, which names the newest release and the patches that lead to it.
import { verify } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";

/** @typedef {{ from: number, to: number, file: string, size: number, sha256: string }} Patch */
/** @typedef {{ version: number, hash: string, patches: Patch[] }} List */

/** The version of an empty folder. */
export const NOTHING = 0;

/**
 * Each release has a file `VERSION` with a whole number, which is higher than that of the release before.
 * @param {string} folder
 */
export async function versionOf(folder) {
  const text = (await readFile(join(folder, "VERSION"), "utf8")).trim();
  if (!/^[1-9]\d{0,14}$/.test(text))
    throw new RangeError(`VERSION in ${folder} must hold a whole number above 0.`);
  return Number(text);
}

/**
 * @param {string} text
 * @param {string} key The public key, or the private one, in PEM form.
 * @returns {List}
 */
export function openList(text, key) {
  const { list, signature } = JSON.parse(text);
  if (!verify(null, Buffer.from(`${list}`), key, Buffer.from(`${signature}`, "base64")))
    throw new Error("The list of releases is not signed with the app's key.");
  const opened = JSON.parse(list);
  // With `expect: undefined`, an update would check nothing.
  if (typeof opened.hash !== "string") throw new Error("The list of releases has no hash.");
  return opened;
}

/** @param {Patch[]} route */
const sizeOf = (route) => route.reduce((sum, { size }) => sum + size, 0);

/**
 * The patches with the fewest bytes that lead from a version to the newest one, if any do. For the newest one itself
 * that is a patch which changes nothing, and only checks the install.
 * @param {List} list
 * @param {number} version
 */
export function cheapestRoute(list, version) {
  if (version === list.version) return list.patches.filter(({ from }) => from === version);
  /** @type {Map<number, Patch[]>} */
  const routes = new Map([[version, []]]);
  // Patches only lead upwards, so in this order the best route to each one's start is known by its turn.
  for (const patch of list.patches.toSorted((left, right) => left.from - right.from)) {
    const [start, best] = [routes.get(patch.from), routes.get(patch.to)];
    if (start && (!best || sizeOf(start) + patch.size < sizeOf(best)))
      routes.set(patch.to, [...start, patch]);
  }
  return routes.get(list.version);
}
