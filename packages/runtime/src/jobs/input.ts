import { DeltaError } from "@fossildelta/codec";
import { type Bytes, toBytes, typeName } from "../arguments";
import { copyBytes } from "../copy-bytes";
import { awaited, type Job, PIECE_BYTES } from "./job";

/** The formats' limit for a source or a target. */
export const MAX_SIZE = 0xffffffff;

export function checkSize(size: number, name: string): void {
  if (size > MAX_SIZE)
    throw new DeltaError(
      "TOO_LARGE",
      `The ${name} is over the format's limit of 4 GiB - 1. Split it into parts.`,
    );
}

/** Bytes that can be read in any order. */
export interface Input {
  readonly size: number;
  /**
   * All of the bytes at once. This is set only for a job that never waits, since nothing can change them while it
   * runs.
   */
  readonly bytes?: Uint8Array;
  /** Fills `into` from `offset` on. Returns a promise only if it has to wait. */
  read(position: number, length: number, into: Uint8Array, offset: number): Promise<void> | undefined;
}

/** Bytes for a job that never waits. */
export class MemoryInput implements Input {
  readonly size: number;
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.size = bytes.length;
  }

  read(position: number, length: number, into: Uint8Array, offset: number): undefined {
    copyBytes(this.bytes, position, length, into, offset);
  }
}

function rejectChange(name: string): never {
  throw Object.assign(new Error(`The ${name} changed while it was read.`), { code: "INPUT_CHANGED" });
}

/** Bytes for a job that waits. Their owner may resize or transfer them meanwhile, so each read checks. */
export function borrowedInput(bytes: Uint8Array, name: string): Input {
  const size = bytes.length;
  return {
    size,
    read(position, length, into, offset) {
      if (bytes.length !== size) rejectChange(name);
      copyBytes(bytes, position, length, into, offset);
      return undefined;
    },
  };
}

function blobInput(blob: Blob, name: string): Input {
  return {
    size: blob.size,
    async read(position, length, into, offset) {
      let bytes: Uint8Array | undefined;
      try {
        bytes = new Uint8Array(await blob.slice(position, position + length).arrayBuffer());
      } catch (error) {
        // This is how the platform reports that the file behind a Blob has been modified.
        if ((error as Error | undefined)?.name !== "NotReadableError") throw error;
      }
      if (bytes?.length !== length) rejectChange(name);
      into.set(bytes, offset);
    },
  };
}

export function toInput(value: Blob | Bytes, name: string): Input {
  return typeName(value) === "Blob" || typeName(value) === "File"
    ? blobInput(value as Blob, name)
    : borrowedInput(toBytes(value as Bytes, name, "a Blob"), name);
}

/** `toInput` for a source or a target, which the formats limit. */
export function toBoundedInput(value: Blob | Bytes, name: string): Input {
  const input = toInput(value, name);
  checkSize(input.size, name);
  return input;
}

/**
 * Yields a range of an input as output, in pieces. The pieces of a `MemoryInput` are views that stay valid. Those of
 * any other input share one buffer, so each overwrites the one before it.
 */
export function* passOn(input: Input, start = 0, end: number = input.size): Job {
  const piece = new Uint8Array(input.bytes ? 0 : Math.min(PIECE_BYTES, end - start));
  for (let offset = start; offset < end; offset += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, end - offset);
    if (!input.bytes) yield input.read(offset, length, piece, 0);
    yield input.bytes?.subarray(offset, offset + length) ?? piece.subarray(0, length);
  }
}

/** Gives the next chunk of a stream. */
export type NextChunk = () => Promise<{ done?: boolean; value?: Uint8Array }>;

/** Puts out a copy of each chunk that `next` gives. */
export function* chunksOf(next: NextChunk, name: string): Job {
  for (;;) {
    const result = yield* awaited(next());
    if (result.done) return;
    yield* passOn(borrowedInput(toBytes(result.value as Uint8Array, `a chunk of the ${name}`), name));
  }
}
