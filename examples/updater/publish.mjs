// Runs on the build machine. It adds a release to a folder that any static web server can serve.
import { createHash, sign } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createPatchFile, hashFolder } from "@fossildelta/patch/node";
import { NOTHING, openList, versionOf } from "./releases.mjs";

/**
 * @param {object} release
 * @param {string} release.site The folder to serve.
 * @param {string} release.privateKey An Ed25519 key in PEM form.
 * @param {string} release.folder The new release.
 * @param {string[]} release.earlier The folders of the releases that get a patch straight to it.
 * @param {boolean} [release.fromNothing] Whether to make the patch from an empty folder, which repairs an install.
 */
export async function publish({ site, privateKey, folder, earlier, fromNothing = true }) {
  const listFile = join(site, "releases.json");
  const before = existsSync(listFile) ? openList(await readFile(listFile, "utf8"), privateKey) : undefined;
  const version = await versionOf(folder);
  const sources = new Map();
  for (const old of earlier) sources.set(await versionOf(old), old);
  const highest = Math.max(before?.version ?? NOTHING, ...sources.keys());
  if (version <= highest) throw new RangeError(`The version must be above ${highest}.`);
  const patches = before?.patches.filter(({ from, to }) => from !== NOTHING && from !== to) ?? [];
  await mkdir(site, { recursive: true });
  const empty = await mkdtemp(join(tmpdir(), "empty-"));
  try {
    // The patch from the release to itself is a list of its files, by which an install can be checked.
    sources.set(version, folder);
    if (fromNothing) sources.set(NOTHING, empty);
    for (const [from, old] of sources) {
      const file = `${from}-to-${version}.patch`;
      await createPatchFile(old, folder, join(site, file), { complete: true });
      const bytes = await readFile(join(site, file));
      const sha256 = createHash("sha256").update(bytes).digest("hex");
      patches.push({ from, to: version, file, size: bytes.length, sha256 });
    }
  } finally {
    await rm(empty, { recursive: true });
  }
  const list = JSON.stringify({ version, hash: `sha256:${(await hashFolder(folder)).sha256}`, patches });
  const signature = sign(null, Buffer.from(list), privateKey).toString("base64");
  // The list and its signature are one file, so that no client can get one without the other.
  await writeFile(`${listFile}.draft`, JSON.stringify({ list, signature }));
  await rename(`${listFile}.draft`, listFile);
}
