// Suffix sorting by induction (SA-IS: Nong, Zhang and Chan), in linear time. A suffix is "rising" if it
// sorts before the next one, else "falling"; a "valley" is a rising suffix after a falling one, and its "stretch" is
// the text up to the next valley. Sorted valleys give the order of all suffixes in two sweeps. The same sweeps sort
// the stretches, and a text of their ranks, or "names", then gives the order of the valleys by recursion.
import type { Job } from "@fossildelta/runtime/jobs/job";
import { after, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { kernelOf } from "../backend/kernel";

/** The bytes of `order` that are swept between pauses. */
const SLICE_BYTES = 4194304;

/**
 * The bytes that the sort of `length` bytes needs. The order and two lists of valleys take 8 for each letter. Each text
 * of names is at most half as long as the one before, and its lists and buckets take 12 for each letter.
 */
export function sortBytesFor(length: number): number {
  return 20 * length + 16384;
}

/**
 * Lists the starts of the text's suffixes at the address `order`, in ascending order. Memory from `free` on is
 * overwritten. Each letter is below `alphabet` and takes 2^`shift` bytes.
 */
export function* sortSuffixes(
  memory: WorkMemory,
  text: number,
  length: number,
  order: number,
  free: number = after(order, 4 * length),
  shift = 0,
  alphabet = 256,
): Job {
  const { words } = memory;
  const kernel = kernelOf(memory);
  const end = order + 4 * length;
  const valleysEnd = after(free, 2 * length);
  const sortedEnd = after(valleysEnd, 2 * length);
  // The bucket of a letter lies between its bound and the next.
  const bounds = sortedEnd >> 2;
  const cursors = bounds + alphabet + 1;
  const select = (): void => kernel.selectText(text, shift, order, 4 * cursors, sortedEnd);

  function* induce(first: number, last: number): Job {
    select();
    words.fill(0, order >> 2, end >> 2).copyWithin(cursors, bounds + 1, cursors);
    kernel.placeValleys(first, last);
    words.copyWithin(cursors, bounds, cursors - 1);
    // The empty suffix sorts before all others, so the suffix of the last letter is a falling one and is placed first.
    words[words[cursors + lastLetter] >> 2] = length - 1;
    words[cursors + lastLetter] += 4;
    for (let slot = order; slot < end; slot += SLICE_BYTES)
      yield void kernel.sweepUp(slot, Math.min(slot + SLICE_BYTES, end));
    words.copyWithin(cursors, bounds + 1, cursors);
    for (let slot = end; slot > order; slot -= SLICE_BYTES)
      yield void kernel.sweepDown(Math.max(slot - SLICE_BYTES, order), slot);
  }

  if (length === 0) return;
  const lastLetter = shift
    ? memory.view.getInt32(text + 4 * length - 4, true)
    : memory.bytes[text + length - 1];
  select();
  words.fill(0, cursors, cursors + alphabet);
  const valleys = kernel.findValleys(length, valleysEnd);
  words[bounds] = order;
  for (let letter = 0; letter < alphabet; letter++)
    words[bounds + letter + 1] = words[bounds + letter] + words[cursors + letter];
  yield* induce(valleys, valleysEnd);
  const count = (valleysEnd - valleys) >> 2;
  const sorted = sortedEnd - 4 * count;
  const names = kernel.nameValleys(valleys, sorted, 4 * count);
  if (names < count) {
    yield* sortSuffixes(memory, sorted, count, order, 4 * (cursors + alphabet), 2, names);
    for (let rank = 0; rank < count; rank++)
      words[(sorted >> 2) + rank] = words[(valleys >> 2) + words[(order >> 2) + rank]];
  }
  yield* induce(sorted, sortedEnd);
}
