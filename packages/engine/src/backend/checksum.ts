import { checksum } from "@fossildelta/codec";
import { CHECKSUM_MODULE } from "./modules.generated";
import { compile, instantiate, type WasmInstance } from "./wasm";

/** Small enough to stay in the first-level cache between being copied in and being summed. */
const PIECE_BYTES = 16384;

let summer: WasmInstance<{ sum(end: number): number }> | null | undefined;

/** What `bytes` add to a target's checksum, as a signed integer, when they start at `offset` in it. */
export function checksumAt(bytes: Uint8Array, offset: number): number {
  if (summer === undefined) summer = instantiate(compile(CHECKSUM_MODULE), 2 * PIECE_BYTES);
  let total = 0;
  let start = 0;
  // The bytes that finish a word begun earlier.
  for (; (offset + start) & 3 && start < bytes.length; start++)
    total += bytes[start] << (8 * (3 - ((offset + start) & 3)));
  if (!summer) return (total + checksum(start ? bytes.subarray(start) : bytes)) | 0;
  for (; start < bytes.length; start += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, bytes.length - start);
    summer.bytes.set(length === bytes.length ? bytes : bytes.subarray(start, start + length));
    total = (total + summer.code.sum(length)) | 0;
  }
  return total;
}
