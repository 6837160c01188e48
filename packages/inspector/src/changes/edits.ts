import type { Edit, Gap, Run, Versions } from "./run";
import { commonTail, isEmpty, trim } from "./trim";

/** What is left of a range without the moves that lie in it: one part more than there are moves. */
function partsAround(
  start: number,
  end: number,
  moves: Run[],
  side: "source" | "target",
): [start: number, end: number][] {
  return [start, ...moves.map((move) => move[side] + move.length)].map((from, index) => [
    from,
    moves[index]?.[side] ?? end,
  ]);
}

function* editsInGap(versions: Versions, gap: Gap, departures: Run[], arrivals: Run[]): Generator<Edit> {
  const removed = partsAround(gap.sourceStart, gap.sourceEnd, departures, "source");
  const added = partsAround(gap.targetStart, gap.targetEnd, arrivals, "target");
  const pair = ([sourceStart, sourceEnd]: number[], [targetStart, targetEnd]: number[]): Gap =>
    trim(versions, { sourceStart, sourceEnd, targetStart, targetEnd });
  // The gap's last bytes may have stayed, even where its sides have different numbers of parts.
  const [lastRemoved, lastAdded] = [removed[removed.length - 1], added[added.length - 1]];
  if (removed.length !== added.length) {
    const tail = commonTail(versions, {
      sourceStart: lastRemoved[0],
      sourceEnd: lastRemoved[1],
      targetStart: lastAdded[0],
      targetEnd: lastAdded[1],
    });
    lastRemoved[1] -= tail;
    lastAdded[1] -= tail;
  }
  for (let index = 0; index < Math.max(removed.length, added.length); index++) {
    const edit = pair(
      removed[index] ?? [lastRemoved[1], lastRemoved[1]],
      added[index] ?? [lastAdded[1], lastAdded[1]],
    );
    if (!isEmpty(edit)) yield { ...edit, isMove: false };
    if (index >= arrivals.length) continue;
    const { source, target, length } = arrivals[index];
    yield {
      sourceStart: source,
      sourceEnd: source + length,
      targetStart: target,
      targetEnd: target + length,
      isMove: true,
    };
  }
}

/** Splits the gaps around what moved out of them and into them, and trims the rest. */
export function* editsIn(versions: Versions, gaps: Gap[], arrivals: Run[]): Generator<Edit> {
  const departures = arrivals.slice().sort((left, right) => left.source - right.source);
  let [arrived, departed] = [0, 0];
  for (const gap of gaps) {
    const [firstArrival, firstDeparture] = [arrived, departed];
    while (arrivals[arrived]?.target < gap.targetEnd) arrived++;
    while (departures[departed]?.source < gap.sourceEnd) departed++;
    yield* editsInGap(
      versions,
      gap,
      departures.slice(firstDeparture, departed),
      arrivals.slice(firstArrival, arrived),
    );
  }
}
