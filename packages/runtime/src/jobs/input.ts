import { DeltaError } from "@fossildelta/codec";
import { type Bytes, toBytes, typeName } from "../arguments";
import { copyBytes } from "../copy-bytes";
import { type Job, PIECE_BYTES } from "./job";

/** The format's limit for a source or a target. */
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
  /** All of them, if they are in memory. */
  readonly bytes?: Uint8Array;
  /** Fills `into` from `offset` on. Returns a promise only if it has to wait. */
  read(position: number, length: number, into: Uint8Array, offset: number): Promise<void> | undefined;
}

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

/** Yields a range of an input as output. Bytes in memory are not copied, and so are never overwritten. */
export function* passOn(input: Input, start = 0, end: number = input.size): Job {
  const piece = new Uint8Array(input.bytes ? 0 : Math.min(PIECE_BYTES, end - start));
  for (let offset = start; offset < end; offset += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, end - offset);
    if (!input.bytes) yield input.read(offset, length, piece, 0);
    yield input.bytes?.subarray(offset, offset + length) ?? piece.subarray(0, length);
  }
}

export function toInput(value: Blob | Bytes, name: string): Input {
  if (typeName(value) !== "Blob" && typeName(value) !== "File")
    return new MemoryInput(toBytes(value as Bytes, name, "a Blob"));
  const blob = value as Blob;
  return {
    size: blob.size,
    async read(position, length, into, offset) {
      const bytes = new Uint8Array(await blob.slice(position, position + length).arrayBuffer());
      if (bytes.length !== length) throw new Error(`The ${name} changed while it was read.`);
      into.set(bytes, offset);
    },
  };
}

/** `toInput` for a source or a target, which the format limits. */
export function toBoundedInput(value: Blob | Bytes, name: string): Input {
  const input = toInput(value, name);
  checkSize(input.size, name);
  return input;
}

/** Puts out the chunks that `next` gives. */
export function* chunksOf(next: () => Promise<{ done?: boolean; value?: Uint8Array }>): Job {
  let result: { done?: boolean; value?: Uint8Array } = {};
  for (;;) {
    yield next().then((read) => {
      result = read;
    });
    if (result.done) return;
    yield toBytes(result.value as Uint8Array, "a chunk of the delta");
  }
}
