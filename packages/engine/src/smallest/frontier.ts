import { isContinuationByte } from "@fossildelta/runtime/text/utf8";
import { digits } from "../kernel/digits";
import type { Range } from "./longest-match";

/** Room for costs above the target's length. It exceeds the cost of an insert's head and the largest copy together. */
const SPARE_COSTS = 32;
const INSERTED = -1;

/** For each cost in bytes, the furthest address in the target that segments of that cost reach, and how. */
export class Frontier {
  readonly reach: Int32Array;
  /** The last segment: the cost before it, its start, and its source offset or `INSERTED`. */
  readonly #before: Int32Array;
  readonly #starts: Int32Array;
  readonly #offsets: Int32Array;
  /** The costs worth starting an insert from: ascending, with `reach - cost` descending. */
  readonly #openings: Int32Array;
  #openingCount = 0;
  /** For each width of an insert's length, the first opening that is near enough. */
  readonly #nearest: Int32Array;
  readonly #bytes: Uint8Array;
  readonly #end: number;
  readonly #text: boolean;

  constructor(bytes: Uint8Array, target: Range, text: boolean) {
    // One large array comes as untouched pages, where five smaller ones would each be filled with zeros.
    const count = target.length + SPARE_COSTS;
    const all = new Int32Array(5 * count);
    this.reach = all.subarray(0, count);
    this.#before = all.subarray(count);
    this.#starts = all.subarray(2 * count);
    this.#offsets = all.subarray(3 * count);
    this.#openings = all.subarray(4 * count);
    this.#nearest = new Int32Array(digits(target.length) + 1);
    this.#bytes = bytes;
    this.#end = target.start + target.length;
    this.#text = text;
    this.reach[0] = target.start;
    this.#open(0);
  }

  /** Offers the copies of up to `length` bytes from `start`, which `cost` reaches: one for each width of length. */
  offerCopies(cost: number, start: number, offset: number, length: number): void {
    const fixed = cost + digits(offset) + 2;
    for (let width = digits(length); width > 0; width--) {
      this.#offer(fixed + width, cost, start, Math.min(length, (1 << (6 * width)) - 1), offset);
    }
  }

  /** Completes `cost`, once all lower costs have offered their copies. Returns whether it reaches further than they do. */
  settle(cost: number): boolean {
    const reach = this.reach;
    const openings = this.#openings;
    const nearest = this.#nearest;
    for (let width = 1; width < nearest.length; width++) {
      const budget = cost - width - 1;
      let index = nearest[width];
      while (index < this.#openingCount && budget - openings[index] >= 1 << (6 * width)) index++;
      nearest[width] = index;
      const from = openings[index];
      if (index < this.#openingCount && from < budget)
        this.#offer(cost, from, reach[from], budget - from, INSERTED);
    }
    // An insert's head takes two bytes at least, so openings are entered that much later.
    if (cost > 2) this.#open(cost - 2);
    if (reach[cost] > reach[cost - 1]) return true;
    reach[cost] = reach[cost - 1];
    return false;
  }

  /** Calls `visit` with each copy on the way to the target's end at `cost`, last first. */
  traceCopies(cost: number, visit: (start: number, end: number, offset: number) => void): void {
    for (let step = cost, end = this.#end; step > 0; step = this.#before[step]) {
      if (this.#offsets[step] !== INSERTED) visit(this.#starts[step], end, this.#offsets[step]);
      end = this.#starts[step];
    }
  }

  #open(cost: number): void {
    const reach = this.reach;
    const openings = this.#openings;
    const nearest = this.#nearest;
    if (cost > 0 && reach[cost] === reach[cost - 1]) return;
    let count = this.#openingCount;
    while (count > 0 && reach[openings[count - 1]] - openings[count - 1] <= reach[cost] - cost) count--;
    for (let width = 1; width < nearest.length; width++) nearest[width] = Math.min(nearest[width], count);
    openings[count] = cost;
    this.#openingCount = count + 1;
  }

  #offer(cost: number, before: number, start: number, length: number, offset: number): void {
    let end = Math.min(start + length, this.#end);
    while (this.#text && end < this.#end && isContinuationByte(this.#bytes[end])) end--;
    if (end <= this.reach[cost]) return;
    this.reach[cost] = end;
    this.#before[cost] = before;
    this.#starts[cost] = start;
    this.#offsets[cost] = offset;
  }
}
