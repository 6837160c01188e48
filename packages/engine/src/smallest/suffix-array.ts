// Suffix sorting by induction (SA-IS: Nong, Zhang and Chan), in linear time. A suffix is "rising" if it
// sorts before the next one, else "falling"; a "valley" is a rising suffix after a falling one. Sorted
// valleys give the order of all suffixes in two sweeps, and valleys are sorted by recursion on their names.
import { inSlices, type Job } from "@fossildelta/runtime/jobs/job";

type Text = Uint8Array | Int32Array;

/** For each letter, where its bucket of suffixes starts, and one more entry for the end of the last. */
function bucketBounds(text: Text, alphabet: number): Int32Array {
  const bounds = new Int32Array(alphabet + 1);
  for (let index = 0; index < text.length; index++) bounds[text[index] + 1]++;
  for (let letter = 0; letter < alphabet; letter++) bounds[letter + 1] += bounds[letter];
  return bounds;
}

/** The valleys, in text order. */
function findValleys(text: Text): Int32Array {
  const valleys = new Int32Array(text.length >> 1);
  let first = valleys.length;
  let rising = false;
  for (let index = text.length - 2; index >= 0; index--) {
    const wasRising: boolean = rising;
    if (text[index] !== text[index + 1]) rising = text[index] < text[index + 1];
    if (wasRising && !rising) valleys[--first] = index + 1;
  }
  return valleys.subarray(first);
}

/** Sorts all suffixes, given the valleys in order. An empty slot holds 0: like suffix 0, it induces nothing. */
function* induce(text: Text, bounds: Int32Array, valleys: Int32Array, order: Int32Array): Job {
  const last = text.length - 1;
  const tails = bounds.slice(1);
  order.fill(0);
  for (let index = valleys.length - 1; index >= 0; index--)
    order[--tails[text[valleys[index]]]] = valleys[index];
  const heads = bounds.slice();
  order[heads[text[last]]++] = last;
  yield* inSlices(text.length, (from, to) => {
    for (let slot = from; slot < to; slot++) {
      const before = order[slot] - 1;
      if (before >= 0 && text[before] >= text[before + 1]) order[heads[text[before]]++] = before;
    }
  });
  tails.set(bounds.subarray(1));
  yield* inSlices(text.length, (from, to) => {
    for (let slot = last - from; slot > last - to; slot--) {
      const before = order[slot] - 1;
      if (before < 0) continue;
      const letter = text[before];
      // Between equal letters, a suffix rises if the next does, which then lies in the tail filled so far.
      const rising = letter < text[before + 1] || (letter === text[before + 1] && slot >= tails[letter]);
      if (rising) order[--tails[letter]] = before;
    }
  });
}

/** Whether the stretches from two valleys, each up to the valley after it, are equal. The last is unique. */
function sameStretch(text: Text, valleys: Int32Array, left: number, right: number): boolean {
  if (Math.max(left, right) === valleys.length - 1) return false;
  let length = valleys[left + 1] - valleys[left];
  if (length !== valleys[right + 1] - valleys[right]) return false;
  while (length >= 0 && text[valleys[left] + length] === text[valleys[right] + length]) length--;
  return length < 0;
}

/** Gives each valley the rank of its stretch as a name. `order` has the stretches sorted. */
function* nameValleys(text: Text, valleys: Int32Array, order: Int32Array, names: Int32Array): Job<number> {
  // Valleys lie at least two apart, so half a position tells them apart.
  const numbers = new Int32Array((text.length >> 1) + 1);
  for (let valley = 0; valley < valleys.length; valley++) numbers[valleys[valley] >> 1] = valley;
  let count = 0;
  let previous = -1;
  yield* inSlices(text.length, (from, to) => {
    for (let slot = from; slot < to; slot++) {
      const start = order[slot];
      if (start === 0 || text[start - 1] <= text[start]) continue;
      const valley = numbers[start >> 1];
      if (valleys[valley] !== start) continue;
      if (previous < 0 || !sameStretch(text, valleys, previous, valley)) count++;
      names[valley] = count - 1;
      previous = valley;
    }
  });
  return count;
}

/** Fills `order`, which is as long as `text`, with the starts of its suffixes in ascending order. */
export function* sortSuffixes(text: Text, alphabet: number, order: Int32Array): Job {
  if (text.length === 0) return;
  const bounds = bucketBounds(text, alphabet);
  const valleys = findValleys(text);
  yield* induce(text, bounds, valleys, order);
  if (valleys.length < 2) return;
  const names = new Int32Array(valleys.length);
  const count = yield* nameValleys(text, valleys, order, names);
  const ranked = order.subarray(0, valleys.length);
  if (count < valleys.length) yield* sortSuffixes(names, count, ranked);
  else for (let valley = 0; valley < count; valley++) ranked[names[valley]] = valley;
  for (let rank = 0; rank < ranked.length; rank++) names[rank] = valleys[ranked[rank]];
  yield* induce(text, bounds, names, order);
}
