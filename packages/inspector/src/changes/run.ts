import { segmentsOf } from "../segments";

/** Equal bytes in the source and the target. */
export interface Run {
  source: number;
  target: number;
  length: number;
}

/** The two versions that are compared. `text` says that both are UTF-8. */
export interface Versions {
  source: Uint8Array;
  target: Uint8Array;
  text: boolean;
}

/** A range of the source, and the range of the target that stands in its place. */
export interface Gap {
  sourceStart: number;
  sourceEnd: number;
  targetStart: number;
  targetEnd: number;
}

/** One change: a gap, or the two places of something that moved. */
export interface Edit extends Gap {
  isMove: boolean;
}

export function gapBetween(before: Run, after: Run): Gap {
  return {
    sourceStart: before.source + before.length,
    sourceEnd: after.source,
    targetStart: before.target + before.length,
    targetEnd: after.target,
  };
}

/** The parts of `whole` before, between and after `runs`. There is one more than there are runs, and some are empty. */
export function gapsBetween(whole: Gap, runs: readonly Run[]): Gap[] {
  const first = { source: whole.sourceStart, target: whole.targetStart, length: 0 };
  const last = { source: whole.sourceEnd, target: whole.targetEnd, length: 0 };
  return [...runs, last].map((run, index) => gapBetween(runs[index - 1] ?? first, run));
}

/** Joins each gap with the one before it, again and again, for as long as `belongTogether` says so. */
export function joinGaps(gaps: readonly Gap[], belongTogether: (before: Gap, after: Gap) => boolean): Gap[] {
  const joined: Gap[] = [];
  for (let gap of gaps) {
    while (joined.length > 0 && belongTogether(joined[joined.length - 1], gap)) {
      const { sourceStart, targetStart } = joined.pop() as Gap;
      gap = { ...gap, sourceStart, targetStart };
    }
    joined.push(gap);
  }
  return joined;
}

export function wholeOf({ source, target }: Versions): Gap {
  return { sourceStart: 0, sourceEnd: source.length, targetStart: 0, targetEnd: target.length };
}

/** The length of a gap's two sides together. */
export function lengthOf(gap: Gap): number {
  return gap.sourceEnd - gap.sourceStart + gap.targetEnd - gap.targetStart;
}

/** The length of a gap's longer side. */
export function sizeOf(gap: Gap): number {
  return Math.max(gap.sourceEnd - gap.sourceStart, gap.targetEnd - gap.targetStart);
}

/** A delta's copies, in target order. */
export function copiesOf(delta: Uint8Array): Run[] {
  const copies: Run[] = [];
  for (const segment of segmentsOf(delta)) {
    if (segment.type === "copy" && segment.length > 0)
      copies.push({ source: segment.sourceOffset, target: segment.targetOffset, length: segment.length });
  }
  return copies;
}

export function hasBothSides(gap: Gap): boolean {
  return gap.sourceStart < gap.sourceEnd && gap.targetStart < gap.targetEnd;
}
