import type { Range } from "./longest-match";

/** Measures the match with one fixed source offset at each target position, in linear time (the Z algorithm). */
export class FixedOffsetMatch {
  readonly offset: number;
  readonly #bytes: Uint8Array;
  readonly #pattern: number;
  /** For each position in the pattern, how far the pattern matches itself from there. */
  readonly #echoes: Int32Array;
  /** Of the matches so far, the one that reaches furthest. */
  #start = 0;
  #end = 0;

  constructor(bytes: Uint8Array, source: Range, offset: number, targetSize: number) {
    this.offset = offset;
    this.#bytes = bytes;
    this.#pattern = source.start + offset;
    this.#echoes = new Int32Array(Math.min(source.length - offset, targetSize));
    const end = this.#pattern + this.#echoes.length;
    for (let index = 1; index < this.#echoes.length; index++) {
      const length = this.lengthAt(this.#pattern + index, end);
      // Most are 0, and memory that is never written is never paid for.
      if (length > 0) this.#echoes[index] = length;
    }
    this.#end = 0;
  }

  /** The length of the match at `address`, up to `end`. Addresses must ascend from call to call. */
  lengthAt(address: number, end: number): number {
    const bytes = this.#bytes;
    const pattern = this.#pattern;
    if (bytes[address] !== bytes[pattern]) return 0;
    let length = 0;
    if (address < this.#end) {
      length = this.#end - address;
      if (this.#echoes[address - this.#start] < length) return this.#echoes[address - this.#start];
    }
    const limit = Math.min(this.#echoes.length, end - address);
    while (length < limit && bytes[address + length] === bytes[pattern + length]) length++;
    this.#start = address;
    this.#end = address + length;
    return length;
  }
}
