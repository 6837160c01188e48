// From a delta's copies to the gaps between what stayed.
import { runsWithin } from "./close-edits";
import { heaviestChain } from "./heaviest-chain";
import { type Gap, gapBetween, joinGaps, type Run, sizeOf, type Versions, wholeOf } from "./run";
import { cutsCharacter, isEmpty, trim } from "./trim";

/**
 * An unchanged run between two changes counts as a coincidence if it has at most `CHANCE_BYTES` and is no longer than
 * either change, or if it has at most `TINY_BYTES`. The two changes are then joined.
 */
const CHANCE_BYTES = 24;
const TINY_BYTES = 2;

/** The gaps within `whole` that `runs` leave, widened to whole characters. */
function gapsAround(versions: Versions, whole: Gap, runs: Iterable<Run>): Gap[] {
  const gaps = [];
  let before: Run = { source: whole.sourceStart, target: whole.targetStart, length: 0 };
  for (let { source, target, length } of runs) {
    for (; length > 0 && cutsCharacter(versions, source, target); length--)
      [source, target] = [source + 1, target + 1];
    while (length > 0 && cutsCharacter(versions, source + length, target + length)) length--;
    if (length === 0) continue;
    gaps.push(gapBetween(before, { source, target, length }));
    before = { source, target, length };
  }
  gaps.push(gapBetween(before, { source: whole.sourceEnd, target: whole.targetEnd, length: 0 }));
  return gaps.filter((gap) => !isEmpty(gap));
}

function joinAcrossChance(gaps: Gap[]): Gap[] {
  return joinGaps(
    gaps,
    (before, after) =>
      after.sourceStart - before.sourceEnd <=
      Math.max(Math.min(CHANCE_BYTES, sizeOf(before), sizeOf(after)), TINY_BYTES),
  );
}

/** A copy within the versions' common start or end is treated as unmoved, wherever the delta copies it from. */
function straighten(versions: Versions, whole: Gap, copies: readonly Run[]): Run[] {
  const { targetStart, targetEnd } = trim(versions, whole);
  return copies.map((copy) => {
    if (copy.target + copy.length <= targetStart) return { ...copy, source: copy.target };
    return copy.target >= targetEnd
      ? { ...copy, source: copy.target + whole.sourceEnd - whole.targetEnd }
      : copy;
  });
}

/** Where the versions differ, in order. The gaps are not trimmed yet, as that could cut off a part of a move. */
export function findGaps(versions: Versions, copies: readonly Run[]): Gap[] {
  const whole = wholeOf(versions);
  const coarse = joinAcrossChance(
    gapsAround(versions, whole, heaviestChain(straighten(versions, whole, copies))),
  );
  return joinAcrossChance(coarse.flatMap((gap) => gapsAround(versions, gap, runsWithin(versions, gap))));
}
