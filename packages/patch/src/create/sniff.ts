// Tells what a stretch of bytes holds, by how often the instructions that each processor uses most turn up in it.
import { ARM, ARM64, BINARY, RISCV, TEXT, THUMB, X86, X86_64 } from "../kernel/layout";

/** Code has a call at least once in so many bytes. */
const CALL_SPACING = 600;
/** Code for x86-64 moves a 64-bit register at least once in so many bytes. */
const PREFIX_SPACING = 400;
/** Only a quarter of the bytes are looked at, in samples of this size. */
const SAMPLE_BYTES = 1024;
const SAMPLE_STEP = 4 * SAMPLE_BYTES;
/** Text has a byte below the tab at most once in so many bytes. */
const CONTROL_SPACING = 200;

/** `seen` is the number of bytes in the samples. */
function isText(view: DataView, start: number, end: number, seen: number): boolean {
  let controls = 0;
  for (let sample = start; sample < end; sample += SAMPLE_STEP) {
    for (let at = sample, last = Math.min(sample + SAMPLE_BYTES, end); at < last; at++)
      if (view.getUint8(at) < 9) controls++;
    if (controls * CONTROL_SPACING > seen) return false;
  }
  return true;
}

/** The kind of code that has calls which start with a word, if they are aligned, or `BINARY`. */
function alignedCallIn(word: number): number {
  if (word >>> 22 === 0x250 || word >>> 22 === 0x25f || word >>> 10 === 0x3597c0) return ARM64;
  if (word >>> 21 === 0x758 || word >>> 21 === 0x75f) return ARM;
  if ((word & 0xe800f800) === (0xe800f000 | 0) && (((word >> 8) + 1) & 7) < 2) return THUMB;
  return (word & 0xfff) === 0x0ef || (word & 0xfffff) === 0x080e7 || word === 0x8067 ? RISCV : BINARY;
}

export function contentOf(view: DataView, start: number, end: number, phase: number): number {
  const length = end - start;
  const seen = SAMPLE_BYTES * Math.floor(length / SAMPLE_STEP) + Math.min(length % SAMPLE_STEP, SAMPLE_BYTES);
  if (isText(view, start, end, seen)) return TEXT;
  const calls = new Int32Array(X86 + 1);
  let prefixes = 0;
  for (let sample = start; sample < end; sample += SAMPLE_STEP) {
    for (let at = sample, last = Math.min(sample + SAMPLE_BYTES, end); at < last; at++) {
      const word = view.getInt32(at, true);
      if (
        (word & 255) === 0xe8 &&
        (view.getInt32(at + 1, true) + 0x4000000) >>> 27 === 0 &&
        ((word >> 16) + 1) >>> 1 !== 0
      )
        calls[X86]++;
      else if ((word & 0xfdf8) === 0x8948) prefixes++;
      const code = alignedCallIn(word);
      if (code === BINARY) continue;
      // A match at another place shows how often one comes by chance.
      const alignment = code === ARM64 || code === ARM ? 3 : 1;
      calls[code] += (at - start + phase) & alignment ? -1 : 1;
    }
  }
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
