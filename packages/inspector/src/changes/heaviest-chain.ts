import type { Run } from "./run";

/** Of the scores offered for a range of slots, finds the entry with the highest. */
class BestInRange {
  readonly #entries: Int32Array;
  readonly #scoreOf: (entry: number) => number;

  constructor(slots: number, scoreOf: (entry: number) => number) {
    this.#entries = new Int32Array(2 * slots).fill(-1);
    this.#scoreOf = scoreOf;
  }

  offer(slot: number, entry: number): void {
    const entries = this.#entries;
    for (let node = slot + entries.length / 2; node > 0; node >>= 1)
      entries[node] = this.#better(entries[node], entry);
  }

  /** The best entry from slot `from` up to `to`, or -1. */
  find(from: number, to: number): number {
    const entries = this.#entries;
    let best = -1;
    for (
      let low = from + entries.length / 2, high = to + entries.length / 2;
      low < high;
      low >>= 1, high >>= 1
    ) {
      if (low & 1) best = this.#better(best, entries[low++]);
      if (high & 1) best = this.#better(best, entries[--high]);
    }
    return best;
  }

  #better(left: number, right: number): number {
    return right < 0 || (left >= 0 && this.#scoreOf(left) >= this.#scoreOf(right)) ? left : right;
  }
}

function countAtOrBelow(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Of copies in target order, those that keep the most bytes in source order too. Overlaps are cut off. */
export function heaviestChain(copies: readonly Run[]): Run[] {
  const ends = Float64Array.from(copies, ({ source, length }) => source + length);
  const sortedEnds = ends.slice().sort();
  /** For each copy, the bytes of the best chain that ends with it, and the copy before it there. */
  const kept = new Float64Array(copies.length);
  const previous = new Int32Array(copies.length);
  const apart = new BestInRange(copies.length, (copy) => kept[copy]);
  const overlapping = new BestInRange(copies.length, (copy) => kept[copy] - ends[copy]);

  copies.forEach(({ source, length }, copy) => {
    const [startSlot, endSlot] = [
      countAtOrBelow(sortedEnds, source),
      countAtOrBelow(sortedEnds, ends[copy] - 1),
    ];
    const [clear, cut] = [apart.find(0, startSlot), overlapping.find(startSlot, endSlot)];
    const afterClear = (kept[clear] ?? 0) + length;
    const afterCut = cut < 0 ? 0 : kept[cut] + ends[copy] - ends[cut];
    kept[copy] = Math.max(afterClear, afterCut);
    previous[copy] = afterCut > afterClear ? cut : clear;
    apart.offer(endSlot, copy);
    overlapping.offer(endSlot, copy);
  });

  const chain = [];
  for (let copy = apart.find(0, copies.length); copy >= 0; copy = previous[copy]) {
    const { source, target, length } = copies[copy];
    const overlap = Math.max((ends[previous[copy]] ?? 0) - source, 0);
    chain.push({ source: source + overlap, target: target + overlap, length: length - overlap });
  }
  return chain.reverse();
}
