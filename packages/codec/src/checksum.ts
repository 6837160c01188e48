import { checkBytes } from "./arguments";

/** Below this length a DataView costs more to make than it saves. */
const VIEW_THRESHOLD = 128;

/** The sum of `bytes`, whose first byte stands `phase` bytes into a big-endian word. */
function sum(bytes: Uint8Array, phase: number): number {
  const length = bytes.length;
  let total = 0;
  let index = 0;
  if (length >= VIEW_THRESHOLD) {
    for (; (index + phase) & 3; index++) total += bytes[index] << (24 - 8 * (index + phase));
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    for (const last = length - 16; index <= last; index += 16) {
      const front = (view.getInt32(index) + view.getInt32(index + 4)) | 0;
      const back = (view.getInt32(index + 8) + view.getInt32(index + 12)) | 0;
      total = (total + front + back) | 0;
    }
  }
  for (; index < length; index++) total = (total + (bytes[index] << (24 - 8 * ((index + phase) & 3)))) | 0;
  return total;
}

/**
 * The format's checksum: big-endian 32-bit words, the last padded with zeros, summed modulo 2^32.
 * It is a plain sum, so changes that cancel pass it, as they often do when a delta meets a slightly wrong source.
 * @example checksum(Uint8Array.of(0, 0, 1, 2)) // 258
 */
export function checksum(bytes: Uint8Array): number {
  checkBytes(bytes, "bytes");
  return sum(bytes, 0) >>> 0;
}

/**
 * `checksum` for bytes that arrive in chunks of any length.
 * @example new Checksum().update(first).update(second).digest()
 */
export class Checksum {
  #total = 0;
  #phase = 0;

  /** Adds the next bytes. */
  update(bytes: Uint8Array): this {
    checkBytes(bytes, "bytes");
    this.#total = (this.#total + sum(bytes, this.#phase)) | 0;
    this.#phase = (this.#phase + bytes.length) & 3;
    return this;
  }

  /** The unsigned checksum of all bytes so far. More may be added afterwards. */
  digest(): number {
    return this.#total >>> 0;
  }
}
