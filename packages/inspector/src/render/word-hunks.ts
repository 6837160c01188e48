// Changes grouped for reading, as in a unified diff: those close together share a hunk, with lines around them.
import { copiesOf, type Gap, type Run, type Versions } from "../changes/run";
import { countLineFeeds, inkOf, lineEnd, lineStart, startsLine, wordEdge } from "../words/boundaries";
import { isWholeLines } from "../words/within-lines";
import { wordChanges } from "../words/word-changes";
import { HunkWriter } from "./hunk-writer";
import { Places } from "./places";
import { RowWriter, type WordHunk } from "./rows";
import { visibleBytes } from "./wording";

const HEADING_BYTES = 80;
/** If a hunk has this many changes of spacing alone, as after rewrapping, marking them would hide its other changes. */
const MUCH_SPACING = 3;

/** Limits on the output: the number of rows, the characters in all rows together, and the bytes in one marked piece. */
interface Room {
  rows: number;
  characters: number;
  pieceBytes: number;
}

/** Gaps with the range of the target that is shown around them. */
interface Group {
  gaps: Gap[];
  start: number;
  end: number;
}

function groupsOf(versions: Versions, gaps: Gap[], context: number): Group[] {
  const { source, target } = versions;
  const groups: Group[] = [];
  gaps.forEach((gap, index) => {
    const floor = gaps[index - 1]?.targetEnd ?? 0;
    const ceiling = gaps[index + 1]?.targetStart ?? target.length;
    let start = lineStart(target, gap.targetStart, floor);
    for (let lines = 0; lines < context && start > floor; lines++)
      start = lineStart(target, start - 1, floor);
    const endsLines = startsLine(source, gap.sourceEnd) && startsLine(target, gap.targetEnd);
    let end = gap.targetEnd;
    for (let lines = endsLines ? 0 : -1; lines < context && end < ceiling; lines++)
      end = lineEnd(target, end, ceiling);
    const last = groups[groups.length - 1];
    if (last && start <= last.end) {
      last.gaps.push(gap);
      last.end = end;
    } else groups.push({ gaps: [gap], start, end });
  });
  return groups;
}

function hasMuchSpacing(versions: Versions, gaps: Gap[]): boolean {
  const withoutInk = gaps.filter(
    (gap) =>
      inkOf(versions.source, gap.sourceStart, gap.sourceEnd) +
        inkOf(versions.target, gap.targetStart, gap.targetEnd) ===
      0,
  );
  const spacing = withoutInk.filter((gap) => !isWholeLines(versions, gap));
  return spacing.length >= MUCH_SPACING && withoutInk.length < gaps.length;
}

/** The last line from `floor` up to `offset` that begins with a letter, `_` or `$`. */
function headingBefore(bytes: Uint8Array, offset: number, floor: number): string | undefined {
  for (let start = offset - 1; start >= floor; start--) {
    if (!startsLine(bytes, start) || !/[A-Za-z_$]/.test(String.fromCharCode(bytes[start]))) continue;
    const end = wordEdge(bytes, lineEnd(bytes, start, Math.min(offset, start + HEADING_BYTES)), start);
    return visibleBytes(bytes.subarray(start, end))
      .replace(/(\\r)?↵$/, "")
      .trimEnd();
  }
  return undefined;
}

/** Gives out moves in order: each call takes those that begin before `end`. */
function dealer(moves: Run[], side: "source" | "target"): (end: number) => Run[] {
  let next = 0;
  return (end) => {
    const first = next;
    while (next < moves.length && moves[next][side] < end) next++;
    return moves.slice(first, next);
  };
}

/** A range of lines as a unified diff gives it. An empty one is named by the line before it. */
function lineRange(bytes: Uint8Array, start: number, end: number, firstLine: number): string {
  const lines = countLineFeeds(bytes, start, end) + (start < end && !startsLine(bytes, end) ? 1 : 0);
  return lines === 1 ? `${firstLine}` : `${lines === 0 ? firstLine - 1 : firstLine},${lines}`;
}

/** The hunks that fit in `room`, whether the room ran out, and the number of hunks in all. */
export function wordHunks(
  versions: Versions,
  delta: Uint8Array,
  context: number,
  room: Room,
): { hunks: WordHunk[]; isCut: boolean; total: number } {
  const { source, target } = versions;
  const { gaps, moves } = wordChanges(versions, copiesOf(delta));
  const departures = moves.slice().sort((left, right) => left.source - right.source);
  const [departuresBefore, arrivalsBefore] = [dealer(departures, "source"), dealer(moves, "target")];
  const rows = new RowWriter(room);
  const writer = new HunkWriter(versions, rows, new Places(versions, departures, moves), room.pieceBytes);
  const groups = groupsOf(versions, gaps, context);
  const hunks: WordHunk[] = [];
  let [offset, headingFloor, heading] = [0, 0, ""];
  for (const { gaps, start, end } of groups) {
    if (rows.isFull) break;
    const skipped = countLineFeeds(target, offset, start);
    rows.sourceLine += skipped;
    rows.targetLine += skipped;
    const [first, last] = [gaps[0], gaps[gaps.length - 1]];
    const [sourceStart, sourceEnd] = [
      start + first.sourceStart - first.targetStart,
      end + last.sourceEnd - last.targetEnd,
    ];
    const place = `-${lineRange(source, sourceStart, sourceEnd, rows.sourceLine)} +${lineRange(target, start, end, rows.targetLine)}`;
    heading = headingBefore(target, start, headingFloor) ?? heading;
    const hidesSpacing = hasMuchSpacing(versions, gaps);
    offset = headingFloor = start;
    for (const gap of gaps) {
      writer.same(offset, gap.targetStart, true);
      if (rows.isFull) break;
      writer.change(gap, departuresBefore(gap.sourceEnd), arrivalsBefore(gap.targetEnd), hidesSpacing);
      offset = gap.targetEnd;
    }
    writer.same(offset, end, false);
    offset = end;
    hunks.push({ place, heading, hidesSpacing, rows: rows.takeRows() });
  }
  return { hunks, isCut: rows.isFull, total: groups.length };
}
