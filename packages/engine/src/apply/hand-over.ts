import type { DeltaReader } from "@fossildelta/codec";

/** Tells the reader what the builder has taken, and returns where in its chunk the next token starts. */
export function skipSegments(reader: DeltaReader, deltaBytes: number, targetBytes: number): number {
  // The codec's published types leave this method out.
  return (reader as DeltaReader & { skip(...bytes: number[]): number }).skip(deltaBytes, targetBytes);
}
