import { MemoryInput } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { encodeWindows } from "../create/encode-windows";
import { examine } from "../create/regions";
import { encodeNumbers, type PatchWriter } from "../format/patch-writer";
import { fromHex } from "../format/write-header";
import { bytesOf, CODED, type Entry, isFile, KEPT, LINK, type Listing } from "./entry";

/**
 * A listing up to this size is coded at level `max`, whatever the patch's level. For a longer one, that level's
 * tables would take too much memory.
 */
const LONG_LISTING = 65536;

const numbers = (...values: number[]): string => String.fromCharCode(...encodeNumbers(...values));
const signed = (value: number): string => numbers(value < 0 ? -2 * value - 1 : 2 * value);

/**
 * The text of a listing: all names and kinds, and then all numbers. It compresses better with similar data together.
 */
export function encodeEntries(entries: readonly Entry[]): Uint8Array {
  const names = [numbers(entries.length)];
  const values = [];
  let previous = "";
  let step = 0;
  for (const [index, { path, before, after, check, link, isRead, origin, value }] of entries.entries()) {
    let shared = 0;
    while (shared < previous.length && previous[shared] === path[shared]) shared++;
    names.push(
      `${numbers(previous.length - shared)}${path.slice(shared)}\0${numbers(before + 8 * after, origin + 4 * +isRead)}`,
    );
    if (before === LINK) names.push(`${check}\0`);
    if (after === LINK) names.push(`${link}\0`);
    previous = path;
    if (!isFile(after) || origin === KEPT) continue;
    values.push(signed(origin === CODED ? value : value - index - step));
    if (origin !== CODED) step = value - index;
  }
  return bytesOf(names.join("") + values.join(""));
}

function encodeChecks(entries: readonly Entry[]): Uint8Array {
  return bytesOf(entries.map(({ before, check }) => (isFile(before) ? check : "")).join(""));
}

export function* writeListing(writer: PatchWriter, listing: Listing): Job {
  const text = encodeEntries(listing.entries);
  yield* writer.write(encodeNumbers(listing.targetCount, listing.readSize, listing.codedSize, text.length));
  const nothing = yield* examine(new MemoryInput(new Uint8Array(0)));
  // The listing does not count as progress.
  for (const step of encodeWindows(writer, nothing, yield* examine(new MemoryInput(text)), {
    level: text.length > LONG_LISTING ? "default" : "max",
  }))
    yield typeof step === "number" ? undefined : step;
  yield* writer.write(encodeChecks(listing.entries));
  yield* writer.write(Uint8Array.from(fromHex(listing.oldHash + listing.newHash)));
}
