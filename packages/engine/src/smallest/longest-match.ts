/** A range of work memory. */
export interface Range {
  readonly start: number;
  readonly length: number;
}

/** The number of equal bytes from two addresses on, at most `limit`. */
type CommonLength = (left: number, right: number, limit: number) => number;

/** Finds the longest match among some suffixes of the source, by binary search. */
export class LongestMatch {
  /** The source offset of the match last found. */
  offset = 0;
  readonly #bytes: Uint8Array;
  readonly #source: Range;
  readonly #order: Int32Array;
  readonly #common: CommonLength;
  /**
   * For each value of a suffix's first bits, where those suffixes start in `order`. This saves most steps of the
   * search.
   */
  readonly #starts: Int32Array;
  readonly #shift: number;

  /** `order` has the suffixes that start below its length, sorted. */
  constructor(bytes: Uint8Array, source: Range, order: Int32Array, common: CommonLength) {
    this.#bytes = bytes;
    this.#source = source;
    this.#order = order;
    this.#common = common;
    this.#shift = Math.max(0, Math.min(15, Math.clz32(order.length) - 15));
    this.#starts = new Int32Array((65536 >> this.#shift) + 1);
    for (let offset = 0; offset < order.length; offset++) {
      const address = source.start + offset;
      this.#starts[
        (offset + 1 < source.length ? this.#keyAt(address) : (bytes[address] << 8) >> this.#shift) + 1
      ]++;
    }
    for (let key = 1; key < this.#starts.length; key++) this.#starts[key] += this.#starts[key - 1];
  }

  /** The length of the longest match for the `limit` bytes at `address`. Matches under 2 bytes may be missed. */
  find(address: number, limit: number): number {
    const bytes = this.#bytes;
    const order = this.#order;
    const source = this.#source;
    const key = this.#keyAt(address);
    let low = this.#starts[key];
    let high = this.#starts[key + 1];
    // The suffixes just outside `low` and `high` share this much with the target, and so do all between.
    let lowLength = 0;
    let highLength = 0;
    let best = 0;
    while (low < high && best < limit) {
      const middle = (low + high) >> 1;
      const offset = order[middle];
      const candidate = source.start + offset;
      const room = Math.min(limit, source.length - offset);
      let length = Math.min(lowLength, highLength);
      length += this.#common(candidate + length, address + length, room - length);
      if (length > best) {
        best = length;
        this.offset = offset;
      }
      if (length === room || bytes[candidate + length] < bytes[address + length]) {
        low = middle + 1;
        lowLength = length;
      } else {
        high = middle;
        highLength = length;
      }
    }
    return best;
  }

  #keyAt(address: number): number {
    return ((this.#bytes[address] << 8) | this.#bytes[address + 1]) >> this.#shift;
  }
}
