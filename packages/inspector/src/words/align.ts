// Finds the units that two sequences have in common, in order. A short stretch is solved exactly. A long one is
// first divided at phrases that occur once on each side, which keeps the time nearly linear.
import { heaviestChain } from "../changes/heaviest-chain";
import { type Gap, gapsBetween, type Run } from "../changes/run";
import { bestPairs } from "./best-pairs";
import { mix, type Units } from "./units";

/** A stretch is solved exactly if the product of its two lengths is at most this. */
const EXACT_CELLS = 2 ** 14;
/** The lengths of the phrases that are tried in turn. Very long ones serve texts with few different units. */
const PHRASES = [4, 1, 24];
/** In a longer stretch than this, only a sample of the phrases is looked at. */
const SAMPLED_UNITS = 2 ** 16;
/** Division stops at this depth, since each level may cost a pass over everything. */
const MAX_DEPTH = 12;
/** A stretch without a unique phrase is solved in windows of this many units, for as long as it stays alike. */
const WINDOW = 64;
const REPEATED = -1;

type Sequence = Pick<Units, "keys" | "weights">;

interface Task {
  source: Sequence;
  target: Sequence;
  runCost: number;
  runs: Run[];
}

/** All of two sequences as one gap, counted in units. */
export function allUnits(source: Sequence, target: Sequence): Gap {
  return { sourceStart: 0, sourceEnd: source.keys.length, targetStart: 0, targetEnd: target.keys.length };
}

/** Maps the hash of each sampled phrase in a range to its place, or to `REPEATED` if it occurs more than once. */
function phrasesIn(
  { keys }: Sequence,
  start: number,
  end: number,
  length: number,
  stride: number,
): Map<number, number> {
  const places = new Map<number, number>();
  for (let place = start; place + length <= end; place++) {
    let hash = 0;
    for (let index = place; index < place + length; index++) hash = mix(hash, keys[index]);
    if (hash % stride === 0) places.set(hash, places.has(hash) ? REPEATED : place);
  }
  return places;
}

/** The number of equal units from two places on, up to `room`, going forwards or with `step` -1 backwards. */
function equalUnits({ source, target }: Task, from: number, to: number, room: number, step = 1): number {
  let count = 0;
  while (count < room && source.keys[from + step * count] === target.keys[to + step * count]) count++;
  return count;
}

function anchorsIn(task: Task, gap: Gap, phraseLength: number): Run[] {
  const { sourceStart, sourceEnd, targetStart, targetEnd } = gap;
  const stride = Math.ceil(Math.max(sourceEnd - sourceStart, targetEnd - targetStart) / SAMPLED_UNITS);
  const inSource = phrasesIn(task.source, sourceStart, sourceEnd, phraseLength, stride);
  const runs: Run[] = [];
  let floor = targetStart;
  for (const [hash, target] of phrasesIn(task.target, targetStart, targetEnd, phraseLength, stride)) {
    const source = inSource.get(hash) ?? REPEATED;
    if (source === REPEATED || target < floor) continue;
    const ahead = equalUnits(task, source, target, Math.min(sourceEnd - source, targetEnd - target));
    if (ahead === 0) continue;
    const behind = equalUnits(
      task,
      source - 1,
      target - 1,
      Math.min(source - sourceStart, target - floor),
      -1,
    );
    runs.push({ source: source - behind, target: target - behind, length: behind + ahead });
    floor = target + ahead;
  }
  return heaviestChain(runs);
}

function solveExactly({ source, target, runCost }: Task, gap: Gap): Run[] {
  const { sourceStart, sourceEnd, targetStart, targetEnd } = gap;
  return bestPairs(sourceEnd - sourceStart, targetEnd - targetStart, runCost, (from, to) =>
    source.keys[sourceStart + from] === target.keys[targetStart + to]
      ? source.weights[sourceStart + from]
      : 0,
  ).map((run) => ({
    source: sourceStart + run.source,
    target: targetStart + run.target,
    length: run.length,
  }));
}

/**
 * Solves one window at a time. It keeps the runs up to about the window's middle, extends each as far as the units are
 * equal, and starts the next window after them. It gives up at a window that is mostly changed.
 */
function solveInWindows(task: Task, { sourceStart, sourceEnd, targetStart, targetEnd }: Gap): void {
  for (;;) {
    const runs = solveExactly(task, {
      sourceStart,
      sourceEnd: Math.min(sourceEnd, sourceStart + WINDOW),
      targetStart,
      targetEnd: Math.min(targetEnd, targetStart + WINDOW),
    });
    const kept = runs.reduce((sum, { length }) => sum + length, 0);
    if (2 * kept <= Math.min(WINDOW, sourceEnd - sourceStart, targetEnd - targetStart)) return;
    const stop = targetStart + WINDOW / 2;
    for (const { source, target } of runs) {
      if (source < sourceStart || target < targetStart) break;
      const length = equalUnits(task, source, target, Math.min(sourceEnd - source, targetEnd - target));
      task.runs.push({ source, target, length });
      [sourceStart, targetStart] = [source + length, target + length];
      if (targetStart >= stop) break;
    }
  }
}

/** The units of a range whose keys are among `others`, and the places where they stand. */
function sharedUnits(
  { keys, weights }: Sequence,
  start: number,
  end: number,
  others: Set<number>,
): Sequence & { places: number[] } {
  const places: number[] = [];
  for (let place = start; place < end; place++) if (others.has(keys[place])) places.push(place);
  return { places, keys: places.map((place) => keys[place]), weights: places.map((place) => weights[place]) };
}

/** Solves in windows without the units that only one side has, since a long insertion would fill a window. */
function solveShared(task: Task, { sourceStart, sourceEnd, targetStart, targetEnd }: Gap): void {
  const source = sharedUnits(
    task.source,
    sourceStart,
    sourceEnd,
    new Set(task.target.keys.slice(targetStart, targetEnd)),
  );
  const target = sharedUnits(task.target, targetStart, targetEnd, new Set(source.keys));
  const shared: Task = { source, target, runCost: task.runCost, runs: [] };
  solveInWindows(shared, allUnits(source, target));
  for (const run of shared.runs) {
    let last: Run | undefined;
    for (let step = 0; step < run.length; step++) {
      const [from, to] = [source.places[run.source + step], target.places[run.target + step]];
      if (last && last.source + last.length === from && last.target + last.length === to) last.length++;
      else {
        last = { source: from, target: to, length: 1 };
        task.runs.push(last);
      }
    }
  }
}

function solveMiddle(task: Task, gap: Gap, depth: number): void {
  const cells = (gap.sourceEnd - gap.sourceStart) * (gap.targetEnd - gap.targetStart);
  if (cells === 0) return;
  if (cells <= EXACT_CELLS) {
    task.runs.push(...solveExactly(task, gap));
    return;
  }
  for (const phraseLength of depth < MAX_DEPTH ? PHRASES : []) {
    const anchors = anchorsIn(task, gap, phraseLength);
    if (anchors.length === 0) continue;
    gapsBetween(gap, anchors).forEach((part, index) => {
      solve(task, part, depth + 1);
      if (index < anchors.length) task.runs.push(anchors[index]);
    });
    return;
  }
  solveShared(task, gap);
}

function solve(task: Task, gap: Gap, depth: number): void {
  const room = Math.min(gap.sourceEnd - gap.sourceStart, gap.targetEnd - gap.targetStart);
  const head = equalUnits(task, gap.sourceStart, gap.targetStart, room);
  const tail = equalUnits(task, gap.sourceEnd - 1, gap.targetEnd - 1, room - head, -1);
  const [sourceEnd, targetEnd] = [gap.sourceEnd - tail, gap.targetEnd - tail];
  if (head > 0) task.runs.push({ source: gap.sourceStart, target: gap.targetStart, length: head });
  const middle = {
    sourceStart: gap.sourceStart + head,
    sourceEnd,
    targetStart: gap.targetStart + head,
    targetEnd,
  };
  solveMiddle(task, middle, depth);
  if (tail > 0) task.runs.push({ source: sourceEnd, target: targetEnd, length: tail });
}

/** Runs of units with equal keys, in order and counted in units. A run that weighs `runCost` or less is left out. */
export function align(source: Units, target: Units, runCost: number): Run[] {
  const task: Task = { source, target, runCost, runs: [] };
  solve(task, allUnits(source, target), 0);
  return task.runs;
}
