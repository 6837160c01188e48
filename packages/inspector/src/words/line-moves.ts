// Whole lines that were deleted in one place and inserted in another.
import { type Gap, lengthOf, type Run, type Versions } from "../changes/run";
import { inkOf, startsLine } from "./boundaries";
import { linesOf } from "./units";

/** Less text than this is likely to be in both places by chance. */
export const MOVE_INK = 40;
/** This much text is enough if the moved lines are the whole change at the place that they left or came to. */
const LONE_MOVE_INK = 8;
/** A move is looked for only from a line with this much text. It may then grow over shorter lines. */
const LINE_INK = 4;
/** The most places that are tried for a line that was deleted many times. */
const MAX_PLACES = 8;

interface Place {
  offset: number;
  gap: Gap;
}

function deletedLines(source: Uint8Array, gaps: Gap[]): Map<number, Place[]> {
  const places = new Map<number, Place[]>();
  for (const gap of gaps) {
    const { starts, keys } = linesOf(source, gap.sourceStart, gap.sourceEnd);
    keys.forEach((key, line) => {
      const known = places.get(key) ?? [];
      if (known.length < MAX_PLACES) places.set(key, [...known, { offset: starts[line], gap }]);
    });
  }
  return places;
}

/** The whole lines around `at`, from `floor` up to `ceiling`, that equal those around `place` and have not moved yet. */
function linesAround(
  { source, target }: Versions,
  taken: Uint8Array,
  place: Place,
  at: number,
  floor: number,
  ceiling: number,
): Run {
  const shift = place.offset - at;
  const fits = (offset: number): boolean =>
    !taken[offset + shift] && source[offset + shift] === target[offset];
  let [start, end] = [at, at];
  for (let offset = at; offset < Math.min(ceiling, place.gap.sourceEnd - shift) && fits(offset); )
    if (startsLine(target, ++offset)) end = offset;
  for (
    let offset = at - 1;
    offset >= Math.max(floor, place.gap.sourceStart - shift) && fits(offset);
    offset--
  )
    if (startsLine(target, offset) && startsLine(source, offset + shift)) start = offset;
  return { source: start + shift, target: start, length: end - start };
}

/** The moves among gaps of whole lines, in target order. Each comes with the two gaps that it touches. */
export function lineMoves(versions: Versions, gaps: Gap[]): { move: Run; from: Gap; to: Gap }[] {
  const { source, target } = versions;
  const deleted = deletedLines(source, gaps);
  const taken = new Uint8Array(source.length);
  const moves = [];
  for (const to of gaps) {
    const { starts, keys } = linesOf(target, to.targetStart, to.targetEnd);
    let floor = to.targetStart;
    for (let line = 0; line < keys.length; line++) {
      const at = starts[line];
      if (at < floor || inkOf(target, at, starts[line + 1]) < LINE_INK) continue;
      const [best] = (deleted.get(keys[line]) ?? [])
        .map((place) => ({
          move: linesAround(versions, taken, place, at, floor, to.targetEnd),
          from: place.gap,
          to,
        }))
        .sort((left, right) => right.move.length - left.move.length);
      if (!best) continue;
      const { move, from } = best;
      const isLone = [from, to].some((gap) => move.length === lengthOf(gap));
      if (inkOf(target, move.target, move.target + move.length) < (isLone ? LONE_MOVE_INK : MOVE_INK))
        continue;
      moves.push(best);
      taken.fill(1, move.source, move.source + move.length);
      floor = move.target + move.length;
    }
  }
  return moves;
}
