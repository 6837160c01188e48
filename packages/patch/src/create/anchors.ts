// Anchors are places that their own bytes select, so the same content has the same anchors wherever it stands.
import { type Input, passOn } from "@fossildelta/runtime/jobs/input";
import { divert, type Job } from "@fossildelta/runtime/jobs/job";
import type { Range } from "../format/window";
import { COMBINING_FACTOR, SPREADING_FACTOR } from "../kernel/hash";

/** Calls `visit` with the key and the offset of about one place in 2^`bits` of a range. */
export function* visitAnchors(
  input: Input,
  range: Range,
  bits: number,
  visit: (key: number, offset: number) => void,
): Job {
  let offset = range.start;
  let rolling = 0;
  let lastKey = 0;
  const scan = (piece: Uint8Array): void => {
    const view = new DataView(piece.buffer, piece.byteOffset, piece.length);
    let hash = rolling;
    for (let at = 0; at < piece.length; at++) {
      // Each byte is shifted out after 32 more.
      hash = ((hash << 1) + Math.imul(piece[at] + 1, COMBINING_FACTOR)) | 0;
      if (hash >>> (32 - bits) !== 0 || at < 16) continue;
      let key = hash;
      for (let back = 16; back > 0; back -= 4)
        key = Math.imul(key ^ (key >>> 15) ^ view.getInt32(at - back), SPREADING_FACTOR);
      if (key !== lastKey) visit(key, offset + at);
      lastKey = key;
    }
    rolling = hash;
    offset += piece.length;
  };
  yield* divert(passOn(input, range.start, range.start + range.length), scan);
}
