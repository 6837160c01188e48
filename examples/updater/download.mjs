import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";

/** A download is given up after so many tries in a row that bring nothing. */
const TRIES = 4;
const FIRST_PAUSE_MS = 250;
/** A server that sends nothing for this long counts as gone. */
const STALL_MS = 30000;
const PARTIAL_CONTENT = 206;

/**
 * @param {URL} url
 * @param {RequestInit} options
 */
async function get(url, options) {
  const response = await fetch(url, options);
  if (!response.ok) throw new Error(`${url} gave the status ${response.status}.`);
  return response;
}

/** @param {URL} url */
export async function fetchText(url) {
  return (await get(url, { signal: AbortSignal.timeout(STALL_MS) })).text();
}

/** @param {string} path */
const sizeOf = async (path) => (await stat(path).catch(() => undefined))?.size ?? 0;

/**
 * Adds to a file what it still lacks of `size` bytes.
 * @param {URL} url
 * @param {string} path
 * @param {number} size
 */
async function fetchRest(url, path, size) {
  let length = await sizeOf(path);
  if (length >= size) return;
  const controller = new AbortController();
  const stall = setTimeout(() => controller.abort(), STALL_MS);
  let file;
  try {
    const response = await get(url, { headers: { range: `bytes=${length}-` }, signal: controller.signal });
    // A server may ignore the range, and send the whole file.
    if (response.status !== PARTIAL_CONTENT) length = 0;
    file = await open(path, length === 0 ? "w" : "a");
    for await (const chunk of response.body ?? []) {
      await file.writeFile(chunk);
      stall.refresh();
      length += chunk.length;
      if (length > size) return;
    }
  } finally {
    clearTimeout(stall);
    await file?.close();
  }
  if (length < size) throw new Error("It has ended early.");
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
  const url = new URL(file, site);
  for (let [tries, most] = [1, await sizeOf(path)]; ; tries++) {
    try {
      await fetchRest(url, path, size);
      const hash = createHash("sha256");
      for await (const chunk of createReadStream(path)) hash.update(chunk);
      if (hash.digest("hex") === sha256) return path;
      await rm(path);
      throw new Error("It is not the patch that the signed list names.");
    } catch (cause) {
      const reached = await sizeOf(path);
      if (reached > most) [tries, most] = [1, reached];
      if (tries === TRIES)
        throw new Error(`Cannot download ${url}: ${/** @type {Error} */ (cause).message}`, { cause });
    }
    await pause(FIRST_PAUSE_MS * 2 ** (tries - 1));
  }
}
