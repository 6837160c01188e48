import type { Job } from "@fossildelta/runtime/jobs/job";
import type { WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { type Range, totalLength } from "../format/window";
import type { Work } from "./levels";
import { isNoise } from "./sniff";

/**
 * An insert is tested for noise in stretches of about this size. Less than `LEAST_NOISE` is not worth a stored block
 * of its own.
 */
const STRETCH_BYTES = 8192;
const LEAST_NOISE = 1024;
/**
 * Changed bytes are counted by sampling at this step. It is prime, so that the samples meet every column of a table.
 */
const SAMPLE_STEP = 13;

type Counts = Pick<Work, "inserts" | "insertedBytes" | "editedBytes" | "changedBytes">;

function addNoise(bytes: Uint8Array, start: number, end: number, noise: Range[]): void {
  for (let from = start, length = 0; from < end; from += length) {
    length = end - from < 2 * STRETCH_BYTES ? end - from : STRETCH_BYTES;
    if (length < LEAST_NOISE || !isNoise(bytes.subarray(from, from + length))) continue;
    const last = noise[noise.length - 1];
    if (last && last.start + last.length === from) last.length += length;
    else noise.push({ start: from, length });
  }
}

/** Counts what a window's segments leave to the model, and finds the places that are better stored as they are. */
export function* survey(
  { bytes, words }: WorkMemory,
  segments: number,
  count: number,
  targetStart: number,
): Job<Counts & { noise: Range[] }> {
  const counts = { inserts: 0, insertedBytes: 0, editedBytes: 0, changedBytes: 0 };
  const noise: Range[] = [];
  for (let index = 0, start = targetStart; index < count; index++) {
    const end = words[(segments >> 2) + 2 * index];
    const copy = words[(segments >> 2) + 2 * index + 1];
    if (copy === 0) {
      counts.inserts++;
      counts.insertedBytes += end - start;
      addNoise(bytes, start, end, noise);
    } else if (copy & 1) {
      counts.editedBytes += end - start;
      for (let at = start + (index % SAMPLE_STEP); at < end; at += SAMPLE_STEP)
        if (bytes[at] !== bytes[at - (copy >> 1)]) counts.changedBytes += SAMPLE_STEP;
    }
    if (end >> 20 !== start >> 20) yield;
    start = end;
  }
  return { ...counts, insertedBytes: counts.insertedBytes - totalLength(noise), noise };
}
