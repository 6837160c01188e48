// Where the bytes before an insertion, a deletion or a move equal its last ones, it could as well stand earlier,
// and likewise later. Of those places, people expect the one that takes whole lines or words.
import type { Edit, Versions } from "./run";
import { cutsCharacter } from "./trim";

const SLIDE_BYTES = 256;
const LINE_FEED = 0x0a;
const SPACE = 0x20;

/** How good a place `offset` is for an edit to begin or end. */
type EdgeScore = (bytes: Uint8Array, offset: number) => number;

function plainEdgeScore(bytes: Uint8Array, offset: number): number {
  return offset === 0 || offset === bytes.length || bytes[offset - 1] === LINE_FEED
    ? 3
    : +(bytes[offset - 1] === SPACE);
}

function bestShift(
  versions: Versions,
  edit: Edit,
  roomBefore: number,
  roomAfter: number,
  edgeScore: EdgeScore,
): number {
  const sides = [
    { bytes: versions.source, start: edit.sourceStart, end: edit.sourceEnd },
    { bytes: versions.target, start: edit.targetStart, end: edit.targetEnd },
  ].filter(({ start, end }) => start < end);
  if (sides.length === 2 && !edit.isMove) return 0;
  const repeats = (by: number): boolean =>
    sides.every(({ bytes, start, end }) => bytes[start + by] === bytes[end + by]);
  const score = (by: number): number => {
    const cuts =
      cutsCharacter(versions, edit.sourceStart + by, edit.targetStart + by) ||
      cutsCharacter(versions, edit.sourceEnd + by, edit.targetEnd + by);
    return cuts
      ? -Infinity
      : edgeScore(sides[0].bytes, sides[0].start + by) + edgeScore(sides[0].bytes, sides[0].end + by);
  };
  let best = 0;
  for (let by = -1; by >= -Math.min(roomBefore, SLIDE_BYTES) && repeats(by); by--)
    if (score(by) > score(best)) best = by;
  for (let by = 1; by <= Math.min(roomAfter, SLIDE_BYTES) && repeats(by - 1); by++)
    if (score(by) > score(best)) best = by;
  return best;
}

/** Slides edits, which are in target order, over the bytes that stayed around them. */
export function slideEdits(versions: Versions, edits: Edit[], edgeScore: EdgeScore = plainEdgeScore): void {
  const bySource = edits
    .slice()
    .sort((left, right) => left.sourceStart - right.sourceStart || left.sourceEnd - right.sourceEnd);
  const ranks = new Map(bySource.map((edit, rank) => [edit, rank]));
  edits.forEach((edit, index) => {
    const rank = ranks.get(edit) ?? 0;
    const before = Math.min(
      edit.sourceStart - (bySource[rank - 1]?.sourceEnd ?? 0),
      edit.targetStart - (edits[index - 1]?.targetEnd ?? 0),
    );
    const after = Math.min(
      (bySource[rank + 1]?.sourceStart ?? versions.source.length) - edit.sourceEnd,
      (edits[index + 1]?.targetStart ?? versions.target.length) - edit.targetEnd,
    );
    const by = bestShift(versions, edit, before, after, edgeScore);
    edit.sourceStart += by;
    edit.sourceEnd += by;
    edit.targetStart += by;
    edit.targetEnd += by;
  });
}
