import { findMoves } from "../changes/moves";
import { type Gap, type Run, sizeOf, type Versions } from "../changes/run";
import { decode } from "../utf8";
import { inkOf, lineEnd, lineStart, startsLine, wordEdge } from "./boundaries";
import { isWholeLines } from "./within-lines";

/** Less text than this is likely to be in both places by chance, unless it is all that changed there. */
const MOVE_INK = 40;
const LONE_MOVE_INK = 4;
/** Longer lone moves are found among the delta's copies. */
const LONE_MOVE_BYTES = 4096;
/** A move may begin or end within a line that goes on for more than this, as in prose or minified code. */
const LONG_LINE = 160;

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
  let [start, end] = [move.target, move.target + move.length];
  if (!isEdge(start)) start = isInLongLine(start) ? toWord(start, end) : lineEnd(target, start, end);
  if (!isEdge(end)) end = isInLongLine(end) ? toWord(end, start) : lineStart(target, end, start);
  return { source: start + shift, target: start, length: end - start };
}

/** Lines that are all that was deleted in one place, and all that was inserted in another. */
function loneMoves(versions: Versions, gaps: Gap[]): Map<Gap, Gap> {
  const { source, target } = versions;
  const small = gaps.filter((gap) => sizeOf(gap) <= LONE_MOVE_BYTES && isWholeLines(versions, gap));
  const deleted = new Map<string, Gap>();
  for (const gap of small) {
    if (gap.targetStart === gap.targetEnd && inkOf(source, gap.sourceStart, gap.sourceEnd) >= LONE_MOVE_INK)
      deleted.set(decode(source.subarray(gap.sourceStart, gap.sourceEnd)), gap);
  }
  const arrivals = new Map<Gap, Gap>();
  for (const gap of small.filter(({ sourceStart, sourceEnd }) => sourceStart === sourceEnd)) {
    const text = decode(target.subarray(gap.targetStart, gap.targetEnd));
    const departure = deleted.get(text);
    // Different bytes that are not UTF-8 decode alike.
    if (!departure || text.includes("\ufffd")) continue;
    arrivals.set(departure, gap);
    deleted.delete(text);
  }
  return arrivals;
}

/** The text that left one gap and came into another, in target order. */
export function wordMoves(versions: Versions, copies: readonly Run[], gaps: Gap[]): Run[] {
  const lone = loneMoves(versions, gaps);
  const taken = new Set([...lone].flat());
  const others = findMoves(
    versions,
    copies,
    gaps.filter((gap) => !taken.has(gap)),
  )
    .map((move) => narrow(versions, move))
    .filter(({ target, length }) => inkOf(versions.target, target, target + length) >= MOVE_INK);
  return Array.from(lone, ([from, to]) => ({
    source: from.sourceStart,
    target: to.targetStart,
    length: sizeOf(to),
  }))
    .concat(others)
    .sort((left, right) => left.target - right.target);
}
