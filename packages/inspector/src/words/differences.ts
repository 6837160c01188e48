// Turns runs of paired units into the ranges of bytes that differ.
import { type Gap, gapsBetween, type Run, type Versions } from "../changes/run";
import { align, allUnits } from "./align";
import { linesOf, type Units } from "./units";

function isSame({ source, target }: Versions, gap: Gap): boolean {
  const length = gap.sourceEnd - gap.sourceStart;
  if (length !== gap.targetEnd - gap.targetStart) return false;
  for (let index = 0; index < length; index++)
    if (source[gap.sourceStart + index] !== target[gap.targetStart + index]) return false;
  return true;
}

/** What lies between the runs, and each pair of units within them whose bytes are not the same. */
export function differences(versions: Versions, source: Units, target: Units, runs: Run[]): Gap[] {
  const gaps: Gap[] = [];
  const add = (sourceStart: number, sourceEnd: number, targetStart: number, targetEnd: number): void => {
    const gap = {
      sourceStart: source.starts[sourceStart],
      sourceEnd: source.starts[sourceEnd],
      targetStart: target.starts[targetStart],
      targetEnd: target.starts[targetEnd],
    };
    if (!isSame(versions, gap)) gaps.push(gap);
  };
  const whole = allUnits(source, target);
  gapsBetween(whole, runs).forEach(({ sourceStart, sourceEnd, targetStart, targetEnd }, index) => {
    add(sourceStart, sourceEnd, targetStart, targetEnd);
    for (let step = 0; step < (runs[index]?.length ?? 0); step++)
      add(sourceEnd + step, sourceEnd + step + 1, targetEnd + step, targetEnd + step + 1);
  });
  return gaps;
}

/** The lines of a range that differ. With `ignoresSpace`, two lines that differ only in spacing get a gap of their own. */
export function changedLines(versions: Versions, gap: Gap, ignoresSpace = false): Gap[] {
  const source = linesOf(versions.source, gap.sourceStart, gap.sourceEnd, ignoresSpace);
  const target = linesOf(versions.target, gap.targetStart, gap.targetEnd, ignoresSpace);
  return differences(versions, source, target, align(source, target, 0));
}
