import { checksum } from "@fossildelta/codec";
import { startModule } from "@fossildelta/runtime/memory/start-module";
import { acquireMemory, releaseMemory, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { COPIER_MODULE } from "./modules.generated";

/** Moves and sums bytes within work memory. Both may overwrite the margin after the range. */
export interface Copier {
  move(to: number, from: number, length: number): void;
  /** The format's checksum of a range, modulo 2^32. */
  sum(start: number, end: number): number;
}

/** Small enough to stay in the first-level cache between being copied in and being summed. */
const PIECE_BYTES = 16384;

function scriptCopier(bytes: Uint8Array): Copier {
  return {
    move: (to, from, length) => bytes.copyWithin(to, from, from + length),
    sum: (from, to) => checksum(bytes.subarray(from, to)),
  };
}

export function copierOf(memory: WorkMemory): Copier {
  memory.kernels.copier ??= startModule(COPIER_MODULE, memory) ?? scriptCopier(memory.bytes);
  return memory.kernels.copier as Copier;
}

/** The checksum, modulo 2^32, of bytes outside work memory. */
export function checksumOf(bytes: Uint8Array): number {
  const memory = acquireMemory(2 * PIECE_BYTES);
  let total = 0;
  for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES) {
    const piece = bytes.subarray(offset, offset + PIECE_BYTES);
    memory.bytes.set(piece);
    total = (total + copierOf(memory).sum(0, piece.length)) | 0;
  }
  releaseMemory(memory);
  return total;
}
