// What changed between two texts, in whole lines and whole words. A delta's copies are chosen to be cheap, not to
// be read, so the texts are compared afresh: first by lines, and then each block of changed lines by words.
import { findGaps } from "../changes/gaps";
import { type Gap, hasBothSides, joinGaps, type Run, sizeOf, type Versions, wholeOf } from "../changes/run";
import { slideEdits } from "../changes/slide";
import { isEmpty, trim } from "../changes/trim";
import { changesInBlock } from "./block";
import { countLineFeeds, cutsWord, inkOf, isSpace, LINE_FEED, startsLine, wordEdge } from "./boundaries";
import { changedLines } from "./differences";
import { isWholeLines } from "./within-lines";
import { wordMoves } from "./word-moves";

/** Limits on the lines in a version and on the bytes in changed lines, which bound the comparison's time and memory. */
const MAX_LINES = 2 ** 21;
const MAX_CHANGED_BYTES = 2 ** 22;
/** Unchanged lines with no more text than this, such as a blank line or a brace, do not divide two blocks. */
const SLIGHT_INK = 4;
/** The comparison is in doubt if it marks more than `ASTRAY_RATIO` times what the delta inserts, plus `ASTRAY_BYTES`. */
const [ASTRAY_RATIO, ASTRAY_BYTES] = [8, 256];
/** A replacement up to this size is compared by lines a second time. */
const RECHECKED_BYTES = 2 ** 16;
/** Indentation is counted up to this depth. */
const MAX_INDENT = 40;
/** The closing brackets `)`, `]` and `}`. A change reads badly if it begins with one. */
const CLOSERS = [0x29, 0x5d, 0x7d];

interface WordChanges {
  /** Where the versions differ, in order. Everything outside the gaps is the same in both. */
  gaps: Gap[];
  /** Text within the gaps that moved, in target order. */
  moves: Run[];
}

/** A change reads best from a line's start, and best of all after a blank line or where little is indented. */
function edgeScore(bytes: Uint8Array, offset: number): number {
  if (!startsLine(bytes, offset)) return cutsWord(bytes, offset) ? -1000 : +isSpace(bytes[offset - 1]);
  let indent = 0;
  while (indent < MAX_INDENT && isSpace(bytes[offset + indent])) indent++;
  const followsBlank =
    bytes[offset - 2] === LINE_FEED || (bytes[offset - 3] === LINE_FEED && isSpace(bytes[offset - 2]));
  return 100 - indent + (followsBlank ? 10 : 0) - (CLOSERS.includes(bytes[offset + indent]) ? 5 : 0);
}

/** The blocks of changed lines, or nothing if there are too many lines or too much has changed. */
function changedBlocks(versions: Versions): Gap[] | undefined {
  const sides = [versions.source, versions.target];
  if (sides.some((bytes) => countLineFeeds(bytes, 0, bytes.length) > MAX_LINES)) return undefined;
  const blocks = joinGaps(
    changedLines(versions, wholeOf(versions)),
    (before, after) =>
      after.sourceStart - before.sourceEnd <= 4 * MAX_INDENT &&
      inkOf(versions.source, before.sourceEnd, after.sourceStart) <= SLIGHT_INK,
  );
  return blocks.reduce((sum, block) => sum + sizeOf(block), 0) <= MAX_CHANGED_BYTES ? blocks : undefined;
}

/** The exact changes, widened to whole words. */
function widenedGaps(versions: Versions, copies: readonly Run[]): Gap[] {
  const { source, target } = versions;
  const exact = findGaps(versions, copies)
    .map((gap) => trim(versions, gap))
    .filter((gap) => !isEmpty(gap));
  const wide = exact.map((gap, index) => {
    const before = gap.sourceStart - (exact[index - 1]?.sourceEnd ?? 0);
    const after = (exact[index + 1]?.sourceStart ?? source.length) - gap.sourceEnd;
    const reach = (from: number, to: number, room: number): number =>
      Math.max(
        Math.abs(wordEdge(source, from, from + room) - from),
        Math.abs(wordEdge(target, to, to + room) - to),
      );
    const head = reach(gap.sourceStart, gap.targetStart, -before);
    const tail = reach(gap.sourceEnd, gap.targetEnd, after);
    return {
      sourceStart: gap.sourceStart - head,
      sourceEnd: gap.sourceEnd + tail,
      targetStart: gap.targetStart - head,
      targetEnd: gap.targetEnd + tail,
    };
  });
  return joinGaps(wide, (before, after) => before.sourceEnd >= after.sourceStart);
}

const targetBytesOf = (gaps: Gap[]): number =>
  gaps.reduce((sum, gap) => sum + gap.targetEnd - gap.targetStart, 0);

function findWordGaps(versions: Versions, copies: readonly Run[]): Gap[] {
  const fresh = changedBlocks(versions)?.flatMap((block) => changesInBlock(versions, block));
  if (!fresh) return widenedGaps(versions, copies);
  // A text that repeats itself has no unique phrases to align by. There, the delta's own changes may be far smaller.
  const inserted = copies.reduce((rest, { length }) => rest - length, versions.target.length);
  const marked = targetBytesOf(fresh);
  if (marked <= ASTRAY_RATIO * inserted + ASTRAY_BYTES) return fresh;
  const widened = widenedGaps(versions, copies);
  return 2 * targetBytesOf(widened) < marked ? widened : fresh;
}

/** Like `isWholeLines`, but the last line of a version counts as whole even if it has no line feed. */
function coversLines(versions: Versions, gap: Gap): boolean {
  const { source, target } = versions;
  if (gap.sourceEnd < source.length || gap.targetEnd < target.length) return isWholeLines(versions, gap);
  return startsLine(source, gap.sourceStart) && startsLine(target, gap.targetStart);
}

export function wordChanges(versions: Versions, copies: readonly Run[]): WordChanges {
  const edits = findWordGaps(versions, copies).map((gap) => ({ ...gap, isMove: false }));
  slideEdits(versions, edits, edgeScore);
  const joined = joinGaps(
    edits,
    (before, after) =>
      before.sourceEnd === after.sourceStart &&
      isWholeLines(versions, before) === isWholeLines(versions, after),
  );
  // A replacement may have taken in an unchanged line with little text, such as a brace. Comparing its lines again
  // keeps that line from showing as both deleted and inserted.
  const gaps = joined.flatMap((gap) =>
    hasBothSides(gap) && sizeOf(gap) <= RECHECKED_BYTES && coversLines(versions, gap)
      ? changedLines(versions, gap)
      : [gap],
  );
  return { gaps, moves: wordMoves(versions, copies, gaps) };
}
