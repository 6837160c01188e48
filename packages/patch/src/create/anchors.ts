// Anchors are places that their own bytes select, so the same content has the same anchors wherever it stands.
import { type Input, passOn } from "@fossildelta/runtime/jobs/input";
import { divert, type Job } from "@fossildelta/runtime/jobs/job";
import type { Range } from "../format/window";
import { COMBINING_FACTOR, SPREADING_FACTOR } from "../kernel/hash";

/** A key is a hash of the rolling sum and of this many bytes before the anchor. */
const KEY_BYTES = 16;

/** Rolls a sum over bytes. Each byte is shifted out of it after 32 more. */
class Scanner {
  sum = 0;
  /** The bits of the sum's hash that are 0 at an anchor. */
  readonly #mask: number;

  constructor(bits: number) {
    this.#mask = -1 << (32 - bits);
  }

  /** Returns the first anchor from `start` on, or `end`. */
  findAnchor(view: DataView, start: number, end: number): number {
    const mask = this.#mask;
    let { sum } = this;
    let at = start;
    // Four bytes at a time are passed in little more than half the time.
    for (; at + 4 <= end; at += 4) {
      const word = view.getInt32(at, true);
      const first = ((sum << 1) + (word & 255) + 1) | 0;
      const second = ((first << 1) + ((word >> 8) & 255) + 1) | 0;
      const third = ((second << 1) + ((word >> 16) & 255) + 1) | 0;
      const fourth = ((third << 1) + (word >>> 24) + 1) | 0;
      if (!(Math.imul(first, COMBINING_FACTOR) & mask && Math.imul(second, COMBINING_FACTOR) & mask)) break;
      if (!(Math.imul(third, COMBINING_FACTOR) & mask && Math.imul(fourth, COMBINING_FACTOR) & mask)) break;
      sum = fourth;
    }
    for (; at < end; at++) {
      sum = ((sum << 1) + view.getUint8(at) + 1) | 0;
      if (!(Math.imul(sum, COMBINING_FACTOR) & mask)) break;
    }
    this.sum = sum;
    return at;
  }
}

export type VisitAnchor = (key: number, offset: number) => void;

/** Calls `visit` with the key and the offset of about one place in 2^`bits` of a range. */
export function* visitAnchors(input: Input, range: Range, bits: number, visit: VisitAnchor): Job {
  const scanner = new Scanner(bits);
  let offset = range.start;
  let lastKey = 0;
  const scan = ({ buffer, byteOffset, length }: Uint8Array): void => {
    const view = new DataView(buffer, byteOffset, length);
    for (
      let at = scanner.findAnchor(view, 0, length);
      at < length;
      at = scanner.findAnchor(view, at + 1, length)
    ) {
      if (at < KEY_BYTES) continue;
      let key = Math.imul(scanner.sum, COMBINING_FACTOR);
      for (let back = KEY_BYTES; back > 0; back -= 4)
        key = Math.imul(key ^ (key >>> 15) ^ view.getInt32(at - back), SPREADING_FACTOR);
      if (key !== lastKey) visit(key, offset + at);
      lastKey = key;
    }
    offset += length;
  };
  yield* divert(passOn(input, range.start, range.start + range.length), scan);
}
