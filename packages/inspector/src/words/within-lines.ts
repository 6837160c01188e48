// The changed words of a range, with line feeds taken as words like any other.
import { type Gap, hasBothSides, joinGaps, lengthOf, type Versions } from "../changes/run";
import { align } from "./align";
import { countLineFeeds, inkOf, isSpace, lineEnd, lineStart, startsLine } from "./boundaries";
import { differences } from "./differences";
import { wordsOf } from "./units";

/** A lone blank or mark of punctuation between two changes is not worth a pair of marks. A lone word is. */
const RUN_COST = 3;
/** Unchanged text counts as a coincidence if the changes on both sides of it are this many times as long. */
const CHANCE_RATIO = 5;
/** Unchanged text with more ink than this never counts as a coincidence. */
const CHANCE_BYTES = 16;

/** Whether an unchanged range of the source is too slight to interrupt changes of this length. */
function isChance({ source }: Versions, start: number, end: number, length: number): boolean {
  if (end - start > 8 * CHANCE_BYTES) return false;
  const ink = inkOf(source, start, end);
  const holdsLine = countLineFeeds(source, start, end) > (startsLine(source, start) ? 0 : 1);
  return !holdsLine && ink <= CHANCE_BYTES && (ink + 1) * CHANCE_RATIO <= length;
}

/** Widens a change of several lines to whole lines, if that takes in only a little unchanged text. */
function toWholeLines(versions: Versions, gap: Gap, floor: number, ceiling: number): Gap {
  const { source, target } = versions;
  const lineFeeds =
    countLineFeeds(source, gap.sourceStart, gap.sourceEnd) +
    countLineFeeds(target, gap.targetStart, gap.targetEnd);
  if (!hasBothSides(gap) || lineFeeds === 0) return gap;
  const endsLines = startsLine(source, gap.sourceEnd) && startsLine(target, gap.targetEnd);
  const head = gap.sourceStart - lineStart(source, gap.sourceStart, floor);
  const tail = endsLines ? 0 : lineEnd(source, gap.sourceEnd, ceiling) - gap.sourceEnd;
  const wide = {
    sourceStart: gap.sourceStart - head,
    sourceEnd: gap.sourceEnd + tail,
    targetStart: gap.targetStart - head,
    targetEnd: gap.targetEnd + tail,
  };
  const ink = inkOf(source, wide.sourceStart, gap.sourceStart) + inkOf(source, gap.sourceEnd, wide.sourceEnd);
  return isWholeLines(versions, wide) && ink <= CHANCE_BYTES && ink * CHANCE_RATIO <= lengthOf(gap)
    ? wide
    : gap;
}

export function isWholeLines({ source, target }: Versions, gap: Gap): boolean {
  return (
    startsLine(source, gap.sourceStart) &&
    startsLine(source, gap.sourceEnd) &&
    startsLine(target, gap.targetStart) &&
    startsLine(target, gap.targetEnd)
  );
}

/** Takes out of a gap the white space that both sides begin or end with, so that only new indentation is marked. */
function withoutCommonSpace({ source, target }: Versions, gap: Gap): Gap {
  let { sourceStart, sourceEnd, targetStart, targetEnd } = gap;
  const isCommon = (from: number, to: number): boolean =>
    sourceStart < sourceEnd &&
    targetStart < targetEnd &&
    source[from] === target[to] &&
    isSpace(source[from]);
  for (; isCommon(sourceStart, targetStart); targetStart++) sourceStart++;
  for (; isCommon(sourceEnd - 1, targetEnd - 1); targetEnd--) sourceEnd--;
  return { sourceStart, sourceEnd, targetStart, targetEnd };
}

export function changedWords(versions: Versions, block: Gap): Gap[] {
  const source = wordsOf(versions.source, block.sourceStart, block.sourceEnd);
  const target = wordsOf(versions.target, block.targetStart, block.targetEnd);
  const gaps = joinGaps(
    differences(versions, source, target, align(source, target, RUN_COST)),
    (before, after) =>
      isChance(versions, before.sourceEnd, after.sourceStart, Math.min(lengthOf(before), lengthOf(after))),
  );
  let floor = block.sourceStart;
  return gaps.map((gap, index) => {
    const wide = toWholeLines(versions, gap, floor, gaps[index + 1]?.sourceStart ?? block.sourceEnd);
    floor = wide.sourceEnd;
    return isWholeLines(versions, wide) ? wide : withoutCommonSpace(versions, wide);
  });
}
