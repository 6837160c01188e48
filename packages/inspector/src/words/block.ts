// A block of changed lines can be shown in several ways: as lines that replace each other, as pairs of similar
// lines with their changed words, or as flowing text whose lines were broken anew. The easiest to read is taken.
import { type Gap, hasBothSides, sizeOf, type Versions } from "../changes/run";
import { bestPairs } from "./best-pairs";
import { countLineFeeds, inkOf } from "./boundaries";
import { changedLines, differences } from "./differences";
import { linesOf, type Units, wordsOf } from "./units";
import { changedWords, isWholeLines } from "./within-lines";

/** Each line is compared with each, so a block is paired only up to this many pairs of lines, and this size. */
const PAIRING_CELLS = 10_000;
const PAIRING_BYTES = 2 ** 16;
/** Two lines are similar if this share of their words is common to both. */
const SIMILAR = 0.5;
/** A word counts for its length in that share, but for no more than this. */
const WORD_WEIGHT = 6;
/** Reading effort is counted in marked characters. A change costs extra for its marks, and more if it crosses a line end. */
const [MARK_EFFORT, BREAK_EFFORT] = [4, 20];
/** A character of a whole changed line is easier to read than one within a line that also holds other text. */
const WHOLE_LINE_EFFORT = 0.85;
/** A line up to this length stays beside the line that replaces it, however little they share. */
const SHORT_LINE = 24;

function effortOf(versions: Versions, gaps: Gap[]): number {
  const { source, target } = versions;
  let effort = 0;
  for (const gap of gaps) {
    const ink = inkOf(source, gap.sourceStart, gap.sourceEnd) + inkOf(target, gap.targetStart, gap.targetEnd);
    const breaks =
      countLineFeeds(source, gap.sourceStart, gap.sourceEnd) +
      countLineFeeds(target, gap.targetStart, gap.targetEnd);
    if (ink === 0) effort += 1;
    else if (isWholeLines(versions, gap)) effort += MARK_EFFORT + WHOLE_LINE_EFFORT * ink;
    else effort += MARK_EFFORT + ink + (breaks > 0 ? BREAK_EFFORT : 0);
  }
  return effort;
}

function easier(versions: Versions, first: Gap[], second: Gap[]): Gap[] {
  return effortOf(versions, first) <= effortOf(versions, second) ? first : second;
}

/** Like `easier`, but it divides the block wherever both lists leave the same text unchanged, and chooses for each part. */
function easierInParts(versions: Versions, block: Gap, first: Gap[], second: Gap[]): Gap[] {
  const parts: Gap[][] = [];
  const shiftOf = (gap: Gap | undefined): number =>
    gap ? gap.targetEnd - gap.sourceEnd : block.targetStart - block.sourceStart;
  let [one, other, oneFrom, otherFrom] = [0, 0, 0, 0];
  const nextStart = (gaps: Gap[], index: number): number => gaps[index]?.sourceStart ?? Infinity;
  while (one < first.length || other < second.length) {
    if (nextStart(first, one) <= nextStart(second, other)) one++;
    else other++;
    const end = Math.max(first[one - 1]?.sourceEnd ?? 0, second[other - 1]?.sourceEnd ?? 0);
    const isClear = Math.min(nextStart(first, one), nextStart(second, other)) > end;
    if (!isClear || shiftOf(first[one - 1]) !== shiftOf(second[other - 1])) continue;
    parts.push(easier(versions, first.slice(oneFrom, one), second.slice(otherFrom, other)));
    [oneFrom, otherFrom] = [one, other];
  }
  return parts.flat();
}

/** The words of each line, without blanks, sorted by their keys. */
function vocabularies(bytes: Uint8Array, { starts }: Units): { key: number; weight: number }[][] {
  return starts.slice(1).map((end, line) => {
    const { keys, weights } = wordsOf(bytes, starts[line], end);
    return keys
      .map((key, index) => ({ key, weight: Math.min(weights[index] - 1, WORD_WEIGHT) }))
      .filter(({ weight }) => weight > 0)
      .sort((left, right) => left.key - right.key);
  });
}

/** Divides a block into pairs of similar lines, and the lines between them. */
function pairLines(versions: Versions, source: Units, target: Units): Gap[] {
  const [before, after] = [vocabularies(versions.source, source), vocabularies(versions.target, target)];
  const [totalsBefore, totalsAfter] = [before, after].map((lines) =>
    lines.map((words) => words.reduce((sum, { weight }) => sum + weight, 0)),
  );
  const runs = bestPairs(before.length, after.length, 0, (from, to) => {
    if (source.keys[from] === target.keys[to]) return source.weights[from] + 1;
    const [left, right] = [before[from], after[to]];
    let common = 0;
    for (let one = 0, other = 0; one < left.length && other < right.length; ) {
      const order = left[one].key - right[other].key;
      if (order === 0) common += left[one].weight;
      if (order <= 0) one++;
      if (order >= 0) other++;
    }
    return 2 * common >= SIMILAR * (totalsBefore[from] + totalsAfter[to]) ? common : 0;
  });
  return differences(versions, source, target, runs);
}

function wholeOrByWords(versions: Versions, block: Gap): Gap[] {
  if (!hasBothSides(block)) return [block];
  const words = changedWords(versions, block);
  return sizeOf(block) <= SHORT_LINE ? words : easier(versions, [block], words);
}

/** The changes within a block of lines. `isDivided` says that it is a part of a block that was too large to pair. */
export function changesInBlock(versions: Versions, block: Gap, isDivided = false): Gap[] {
  if (!hasBothSides(block)) return [block];
  const source = linesOf(versions.source, block.sourceStart, block.sourceEnd);
  const target = linesOf(versions.target, block.targetStart, block.targetEnd);
  const cells = source.keys.length * target.keys.length;
  if (cells === 1) return wholeOrByWords(versions, block);
  if (cells <= PAIRING_CELLS && sizeOf(block) <= PAIRING_BYTES) {
    const paired = pairLines(versions, source, target).flatMap((part) => wholeOrByWords(versions, part));
    return easierInParts(versions, block, paired, changedWords(versions, block));
  }
  if (isDivided) return wholeOrByWords(versions, block);
  return changedLines(versions, block, true).flatMap((part) => changesInBlock(versions, part, true));
}
