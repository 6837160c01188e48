// An encoder takes a copy from wherever it is cheapest, so a gap between in-order copies often holds text that
// did stay. A shortest edit script (Myers) finds it, for as long as the two sides are alike.
import type { Gap, Run, Versions } from "./run";

/** Edits tried at a time. Time and memory grow with its square. */
const MAX_EDITS = 160;
/** Sides count as alike while each edit passes at least this many bytes of the two together. */
const BYTES_PER_EDIT = 3;
/** A gap that takes more edits must be much more alike for the search to go on. */
const BYTES_PER_EDIT_TO_GO_ON = 8;

/** For each count of edits, and each diagonal from minus to plus that count, the furthest source offset in the gap. */
type Trace = Int32Array[];

/** Where a path stands on a diagonal right after one more edit, and the diagonal's index in the row before. */
function stepFrom(row: Int32Array, index: number): [offset: number, from: number] {
  const [afterInsert, afterDelete] = [row[index] ?? -1, (row[index - 1] ?? -2) + 1];
  return afterInsert >= afterDelete ? [afterInsert, index] : [afterDelete, index - 1];
}

function runsOf(trace: Trace, last: number, gap: Gap): Run[] {
  const runs = [];
  for (let edits = trace.length - 1, index = last; edits >= 0; edits--) {
    const [start, from] = edits === 0 ? [0, 0] : stepFrom(trace[edits - 1], index);
    const length = trace[edits][index] - start;
    runs.push({
      source: gap.sourceStart + start,
      target: gap.targetStart + start - (2 * index - edits),
      length,
    });
    index = from;
  }
  return runs.reverse();
}

/** The equal runs, some of them empty, along the best path into a gap. Nothing if its sides are not alike. */
function searchOnce({ source, target }: Versions, gap: Gap): Run[] {
  const [width, height] = [gap.sourceEnd - gap.sourceStart, gap.targetEnd - gap.targetStart];
  const trace: Trace = [];
  let [best, furthest] = [0, 0];
  for (let edits = 0; edits <= Math.min(MAX_EDITS, (width + height) / BYTES_PER_EDIT); edits++) {
    const row = new Int32Array(edits + 1).fill(-2);
    trace.push(row);
    furthest = 0;
    for (let index = 0; index <= edits; index++) {
      let across = edits === 0 ? 0 : stepFrom(trace[edits - 1], index)[0];
      let down = across - (2 * index - edits);
      if (across < 0 || across > width || down > height) continue;
      while (
        across < width &&
        down < height &&
        source[gap.sourceStart + across] === target[gap.targetStart + down]
      ) {
        across++;
        down++;
      }
      row[index] = across;
      if (across === width && down === height) return runsOf(trace, index, gap);
      if (across + down > furthest) [best, furthest] = [index, across + down];
    }
  }
  return furthest >= MAX_EDITS * BYTES_PER_EDIT_TO_GO_ON ? runsOf(trace, best, gap) : [];
}

/** The runs that stayed within a gap, in order. */
export function* runsWithin(versions: Versions, gap: Gap): Generator<Run> {
  const rest = { ...gap };
  while (rest.sourceStart < rest.sourceEnd && rest.targetStart < rest.targetEnd) {
    const runs = searchOnce(versions, rest);
    const last = runs.at(-1);
    if (!last) return;
    yield* runs.filter(({ length }) => length > 0);
    rest.sourceStart = last.source + last.length;
    rest.targetStart = last.target + last.length;
  }
}
