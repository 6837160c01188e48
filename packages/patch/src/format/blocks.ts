import type { Job } from "@fossildelta/runtime/jobs/job";
import { MAX_CODED } from "../kernel/layout";
import type { PatchReader } from "./patch-reader";
import { encodeNumbers } from "./patch-writer";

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
export function* readBlock(reader: PatchReader, left: number): Job<Block> {
  return {
    left: yield* reader.number(left - 1),
    codedLength: (yield* reader.number(MAX_CODED)) || undefined,
  };
}
