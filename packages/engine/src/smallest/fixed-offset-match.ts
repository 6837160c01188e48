import type { WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import type { Range } from "./longest-match";

/** Measures the match with one fixed source offset at each target position, in linear time (the Z algorithm). */
export class FixedOffsetMatch {
  readonly offset: number;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #pattern: number;
  readonly #room: number;
  /** For each position in the pattern, how far it matches itself from there. It covers the longest match so far. */
  #echoes = new Int32Array(0);
  /** Of the matches so far, the one that reaches furthest. */
  #start = 0;
  #end = 0;

  constructor({ bytes, view }: WorkMemory, source: Range, offset: number) {
    this.offset = offset;
    this.#bytes = bytes;
    this.#view = view;
    this.#pattern = source.start + offset;
    this.#room = source.length - offset;
  }

  /** The first address from `from` on at which three bytes match, or else `end`. */
  skip(from: number, end: number): number {
    const view = this.#view;
    const head = view.getInt32(this.#pattern, true) << 8;
    let address = from;
    while (address < end && view.getInt32(address, true) << 8 !== head) address++;
    return address;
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
    const limit = Math.min(this.#room, end - address);
    while (length < limit && bytes[address + length] === bytes[pattern + length]) length++;
    if (length > this.#echoes.length) this.#findEchoes(Math.min(2 * length, this.#room));
    this.#start = address;
    this.#end = address + length;
    return length;
  }

  #findEchoes(count: number): void {
    this.#echoes = new Int32Array(count);
    this.#end = 0;
    for (let index = 1; index < count; index++)
      this.#echoes[index] = this.lengthAt(this.#pattern + index, this.#pattern + count);
  }
}
