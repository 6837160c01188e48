import { findMoves } from "../changes/moves";
import type { Gap, Run, Versions } from "../changes/run";
import { inkOf, lineEnd, lineStart, startsLine, wordEdge } from "./boundaries";
import { lineMoves, MOVE_INK } from "./line-moves";
import { isWholeLines } from "./within-lines";

/** A move may begin or end within a line that goes on for more than this, as in prose or minified code. */
const LONG_LINE = 160;
/** A moved line may gain or lose this much at its end, such as the comma of a list. */
const ENDING_INK = 1;

/** Narrows a move to whole lines, or in a long line to whole words. */
function narrow({ source, target }: Versions, move: Run): Run {
  const shift = move.source - move.target;
  const isEdge = (at: number): boolean => startsLine(target, at) && startsLine(source, at + shift);
  const isInLongLine = (at: number): boolean =>
    lineEnd(target, at, Math.min(target.length, at + 2 * LONG_LINE)) -
      lineStart(target, at, Math.max(0, at - 2 * LONG_LINE)) >
    LONG_LINE;
  const toWord = (at: number, limit: number): number =>
    wordEdge(target, wordEdge(source, wordEdge(target, at, limit) + shift, limit + shift) - shift, limit);
  const nearlyEndsLine = (bytes: Uint8Array, at: number): boolean =>
    inkOf(bytes, at, lineEnd(bytes, at, Math.min(bytes.length, at + LONG_LINE))) <= ENDING_INK;
  let [start, end] = [move.target, move.target + move.length];
  if (!isEdge(start)) start = isInLongLine(start) ? toWord(start, end) : lineEnd(target, start, end);
  if (!isEdge(end)) {
    const isWithinLine =
      !startsLine(target, end) && nearlyEndsLine(target, end) && nearlyEndsLine(source, end + shift);
    end = isWithinLine || isInLongLine(end) ? toWord(end, start) : lineStart(target, end, start);
  }
  return { source: start + shift, target: start, length: end - start };
}

/**
 * The text that left one gap and came into another, in target order. Whole lines are looked for first. Moves into,
 * out of and within long lines are then found among the delta's copies.
 */
export function wordMoves(versions: Versions, copies: readonly Run[], gaps: Gap[]): Run[] {
  const lines = lineMoves(
    versions,
    gaps.filter((gap) => isWholeLines(versions, gap)),
  );
  const touched = new Set(lines.flatMap(({ from, to }) => [from, to]));
  return findMoves(
    versions,
    copies,
    gaps.filter((gap) => !touched.has(gap)),
  )
    .map((move) => narrow(versions, move))
    .filter(({ target, length }) => inkOf(versions.target, target, target + length) >= MOVE_INK)
    .concat(lines.map(({ move }) => move))
    .sort((left, right) => left.target - right.target);
}
