// Finds the old files that do not change, but that new files can copy from. Only those need to be listed and checked.
import type { Job } from "@fossildelta/runtime/jobs/job";
import { lastAtOrBelow } from "@fossildelta/runtime/sorted";
import { visitAnchors } from "../../create/anchors";
import { sizeBits } from "../../create/size-bits";
import { joinFiles } from "./joined-files";
import { type Item, sizeOf } from "./tree";

const MAX_TABLE_BITS = 25;
/** Listing a file costs about ten bytes, and one shared anchor may be no more than a common phrase. */
const LEAST_ANCHORS = 3;

/**
 * Picks the files of `others` that share content with the `wanted` files. Content that the `read` files already
 * supply does not count.
 */
export function* usefulFiles(wanted: Item[], read: Item[], others: Item[]): Job<Item[]> {
  if (sizeOf(wanted) === 0 || others.length === 0) return [];
  const bits = sizeBits(sizeOf(wanted));
  const spacingBits = Math.max(5, bits + 2 - MAX_TABLE_BITS);
  const tableBits = Math.max(bits + 2 - spacingBits, 8);
  const keys = new Int32Array(1 << tableBits);
  const visit = (files: Item[], act: (slot: number, key: number, offset: number) => void): Job => {
    const input = joinFiles(files);
    return visitAnchors(input, { start: 0, length: input.size }, spacingBits, (key, offset) =>
      act(key >>> (32 - tableBits), key | 1, offset),
    );
  };
  yield* visit(wanted, (slot, key) => {
    keys[slot] = key;
  });
  yield* visit(read, (slot, key) => {
    if (keys[slot] === key) keys[slot] = 0;
  });
  const starts = [0];
  for (const { size } of others) starts.push(starts[starts.length - 1] + size);
  const votes = new Int32Array(others.length);
  yield* visit(others, (slot, key, offset) => {
    if (keys[slot] !== key) return;
    votes[lastAtOrBelow(starts, others.length, offset)]++;
    keys[slot] = 0;
  });
  return others.filter((_, index) => votes[index] >= LEAST_ANCHORS);
}
