// Tells what a stretch of bytes holds, by how often the instructions that each processor uses most turn up in it.
import { ARM, ARM64, BINARY, RISCV, TEXT, THUMB, X86, X86_64 } from "../kernel/layout";

/** Code has a call at least once in so many bytes. */
const CALL_SPACING = 600;
/** Code for x86-64 moves a 64-bit register at least once in so many bytes. */
const PREFIX_SPACING = 400;
/** Only a quarter of the bytes are looked at, in samples of this size. */
const SAMPLE_BYTES = 1024;

export function contentOf(view: DataView, start: number, end: number, phase: number): number {
  const calls = new Int32Array(X86 + 1);
  let [seen, controls, prefixes] = [0, 0, 0];
  for (let sample = start; sample < end; sample += 4 * SAMPLE_BYTES) {
    for (let at = sample, last = Math.min(sample + SAMPLE_BYTES, end); at < last; at++, seen++) {
      const word = view.getInt32(at, true);
      const byte = word & 255;
      if (byte < 9) controls++;
      else if (
        byte === 0xe8 &&
        (view.getInt32(at + 1, true) + 0x4000000) >>> 27 === 0 &&
        ((word >> 16) + 1) >>> 1 !== 0
      )
        calls[X86]++;
      else if ((word & 0xfdf8) === 0x8948) prefixes++;
      // These instructions are aligned, so a match elsewhere shows how often one comes by chance.
      const vote = (at - start + phase) & 1 ? -1 : 1;
      const wideVote = ((at - start + phase) & 3) === 0 ? 1 : -1;
      if (word >>> 22 === 0x250 || word >>> 22 === 0x25f || word >>> 10 === 0x3597c0)
        calls[ARM64] += wideVote;
      else if (word >>> 21 === 0x758 || word >>> 21 === 0x75f) calls[ARM] += wideVote;
      else if ((word & 0xe800f800) === (0xe800f000 | 0) && (((word >> 8) + 1) & 7) < 2) calls[THUMB] += vote;
      else if ((word & 0xfff) === 0x0ef || (word & 0xfffff) === 0x080e7 || word === 0x8067)
        calls[RISCV] += vote;
    }
  }
  if (controls * 200 <= seen) return TEXT;
  const best = calls.indexOf(Math.max(...calls));
  if (prefixes * PREFIX_SPACING >= seen && prefixes > calls[best] / 2) return X86_64;
  return calls[best] * CALL_SPACING < seen ? BINARY : best;
}

/** Whether bytes are spread so evenly, and follow each other so freely, that the model could not shorten them. */
export function isNoise(bytes: Uint8Array): boolean {
  const counts = new Int32Array(256);
  const successors = new Uint8Array(256);
  let repeats = 0;
  for (let at = 1; at < bytes.length; at++) {
    counts[bytes[at]]++;
    if (successors[bytes[at - 1]] === bytes[at]) repeats++;
    successors[bytes[at - 1]] = bytes[at];
  }
  // The chance that two of the bytes are equal, which is 1 in 256 for noise.
  const equal = counts.reduce((sum, count) => sum + count * (count - 1), 0) / bytes.length ** 2;
  return equal < 1.06 / 256 && repeats < 8 + bytes.length / 128;
}
