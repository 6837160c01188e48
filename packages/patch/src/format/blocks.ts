import type { Job } from "@fossildelta/runtime/jobs/job";
import { MAX_CODED } from "../kernel/layout";
import { encodeNumbers } from "./patch-writer";
import { check, type PayloadReader } from "./payload-reader";
import { STORED, type Window } from "./window";

/** A block holds some of a window's segments, or some of its bytes. */
interface Block {
  /** How many of the window's segments or bytes are still to come after this block. */
  left: number;
  /** The number of coded bytes that follow, or `undefined` if it holds the window's bytes as they are. */
  codedLength: number | undefined;
}

export function encodeBlock({ left, codedLength }: Block): Uint8Array {
  return encodeNumbers(left, codedLength ?? 0);
}

/** `left` is how many segments or bytes are still to come. */
export function* readBlock(reader: PayloadReader, left: number): Job<Block> {
  return {
    left: yield* reader.number(left - 1),
    codedLength: (yield* reader.number(MAX_CODED)) || undefined,
  };
}

type Part = "segments" | "content" | "stored";

/**
 * Reads past the blocks of a window without decoding them, which would need the source. Returns how many bytes they
 * hold of each part.
 */
export function* passBlocks(reader: PayloadReader, window: Window): Job<Record<Part, number>> {
  const bytes = { segments: 0, content: 0, stored: 0 };
  const piece = new Uint8Array(MAX_CODED);
  function* pass(part: Part, length: number): Job {
    bytes[part] += length;
    for (let left = length; left > 0; left -= piece.length) yield* reader.read(piece.subarray(0, left));
    yield;
  }
  function* passAll(part: Part, total: number): Job {
    for (let before = total; before > 0; ) {
      const { left, codedLength } = yield* readBlock(reader, before);
      check(codedLength !== undefined || part === "content");
      yield* codedLength === undefined ? pass("stored", before - left) : pass(part, codedLength);
      before = left;
    }
  }
  if (window.model === STORED) yield* pass("stored", window.length);
  else {
    yield* passAll("segments", window.segmentCount);
    yield* passAll("content", window.length);
  }
  return bytes;
}
