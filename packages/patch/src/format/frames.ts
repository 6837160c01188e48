// A patch is its magic bytes, then frames. Each frame is checked before any of its bytes are used.

export const MAGIC = [0xf6, 0x44, 0x50];
/**
 * A frame starts with two bytes of length and a byte that checks them, so that a damaged length is not mistaken for a
 * truncated patch.
 */
export const FRAME_HEAD = 3;
/** A frame ends with the CRC-32 of all payloads so far. */
export const FRAME_TAIL = 4;
export const MAX_PAYLOAD = 0xffff;

export function lengthCheck(length: number): number {
  return (length ^ (length >> 8) ^ 0xa5) & 255;
}
