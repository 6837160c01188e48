// Fossil's form of compressed bytes, in a repository and on the wire: four bytes of length, then zlib data.
import { deflateSync } from "node:zlib";

export function frame(bytes: Uint8Array): Buffer<ArrayBuffer> {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bytes.length);
  return Buffer.concat([length, deflateSync(bytes, { chunkSize: Math.min(bytes.length + 64, 2 ** 20) })]);
}

/** The length that a frame declares for its content. */
export function framedSize(framed: Uint8Array): number {
  return ((framed[0] << 24) | (framed[1] << 16) | (framed[2] << 8) | framed[3]) >>> 0;
}
