// Decides whether a span keeps the target before it. That makes it wait for the span before when it is applied, so it is
// done only if a fair part of the span's new content is there already.

/** The table has room for the anchors of several windows. A newer anchor takes the slot of an older one. */
const TABLE_BITS = 19;
/** Earlier target is kept if it holds at least this share of the anchors that the source lacks. */
const LEAST_SHARE = 1 / 64;

/** Remembers where the target last had each anchor that the source lacks. */
export class Repeats {
  readonly #keys = new Int32Array(1 << TABLE_BITS);
  readonly #offsets = new Float64Array(1 << TABLE_BITS);
  #reach = 0;
  #start = 0;
  #fresh = 0;
  #repeated = 0;

  /** Begins to count for the span at `start`, which has room to keep the target from `reach` on. */
  beginSpan(start: number, reach: number): void {
    this.#start = start;
    this.#reach = reach;
    this.#fresh = 0;
    this.#repeated = 0;
  }

  add(key: number, offset: number): void {
    const slot = key >>> (32 - TABLE_BITS);
    const last = this.#keys[slot] === key ? this.#offsets[slot] : -1;
    if (last < this.#start) this.#fresh++;
    if (last < this.#start && last >= this.#reach) this.#repeated++;
    this.#keys[slot] = key;
    this.#offsets[slot] = offset;
  }

  isWorthKeeping(): boolean {
    return this.#repeated > LEAST_SHARE * this.#fresh;
  }
}
