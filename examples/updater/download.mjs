import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

const TRIES = 4;
const FIRST_PAUSE_MS = 250;
const PARTIAL_CONTENT = 206;

/**
 * @param {URL} url
 * @param {Record<string, string>} headers
 */
export async function get(url, headers = {}) {
  const response = await fetch(url, { headers });
  if (!response.ok) throw new Error(`${url} gave the status ${response.status}.`);
  return response;
}

/**
 * Adds to a file what it still lacks of `size` bytes.
 * @param {URL} url
 * @param {string} path
 * @param {number} size
 */
async function fetchRest(url, path, size) {
  let length = await stat(path).then(
    (stats) => stats.size,
    () => 0,
  );
  if (length >= size) return;
  const response = await get(url, { range: `bytes=${length}-` });
  // A server may ignore the range, and send the whole file.
  if (response.status !== PARTIAL_CONTENT) length = 0;
  const file = await open(path, length === 0 ? "w" : "a");
  try {
    for await (const chunk of response.body ?? []) {
      await file.writeFile(chunk);
      length += chunk.length;
      if (length > size) return;
    }
  } finally {
    await file.close();
  }
  if (length < size) throw new Error(`The download of ${url} has ended early.`);
}

/**
 * Fetches a patch into a folder, and returns its path. What a cut download has brought is kept, for the next try and
 * for the next run.
 * @param {string} site
 * @param {import("./releases.mjs").Patch} patch
 * @param {string} folder
 */
export async function download(site, { file, size, sha256 }, folder) {
  const path = join(folder, `${sha256}.patch`);
  for (let tries = 1; ; tries++) {
    try {
      await fetchRest(new URL(file, site), path, size);
      const hash = createHash("sha256");
      for await (const chunk of createReadStream(path)) hash.update(chunk);
      if (hash.digest("hex") === sha256) return path;
      await rm(path);
      throw new Error(`${file} is not the patch that the signed list names.`);
    } catch (error) {
      if (tries === TRIES) throw error;
    }
    await setTimeout(FIRST_PAUSE_MS * 2 ** (tries - 1));
  }
}
