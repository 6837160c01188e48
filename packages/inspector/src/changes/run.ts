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
