import type { Run } from "../changes/run";

const [SKIP_SOURCE, SKIP_TARGET, PAIR] = [0, 1, 2];
/** A flag on a cell's step. It says that a pair in this cell should continue the previous run, not start a new one. */
const GOES_ON = 4;
const IMPOSSIBLE = -(2 ** 29);

/**
 * Pairs items of two short sequences, in order, for the highest sum of scores. A score of 0 forbids a pair. Each
 * run of pairs costs `runCost`, so that a few long runs win over many scattered ones.
 */
export function bestPairs(
  sourceCount: number,
  targetCount: number,
  runCost: number,
  scoreOf: (source: number, target: number) => number,
): Run[] {
  const steps = new Uint8Array(sourceCount * targetCount);
  // For one row of the table: the best sum so far, and the best sum that ends with a pair.
  const best = new Int32Array(targetCount + 1);
  const paired = new Int32Array(targetCount + 1).fill(IMPOSSIBLE);
  for (let source = 0; source < sourceCount; source++) {
    let bestBefore = 0;
    let pairedBefore = IMPOSSIBLE;
    for (let target = 0; target < targetCount; target++) {
      const score = scoreOf(source, target);
      const goesOn = pairedBefore >= bestBefore - runCost;
      const withPair = score > 0 ? score + (goesOn ? pairedBefore : bestBefore - runCost) : IMPOSSIBLE;
      bestBefore = best[target + 1];
      pairedBefore = paired[target + 1];
      const without = Math.max(bestBefore, best[target]);
      const step = withPair > without ? PAIR : bestBefore >= best[target] ? SKIP_SOURCE : SKIP_TARGET;
      steps[source * targetCount + target] = step | (goesOn ? GOES_ON : 0);
      best[target + 1] = Math.max(withPair, without);
      paired[target + 1] = withPair;
    }
  }
  return runsAlong(steps, sourceCount, targetCount);
}

function runsAlong(steps: Uint8Array, sourceCount: number, targetCount: number): Run[] {
  const runs: Run[] = [];
  const stepAt = (source: number, target: number): number => steps[source * targetCount + target];
  for (let source = sourceCount - 1, target = targetCount - 1; source >= 0 && target >= 0; ) {
    const step = stepAt(source, target) & ~GOES_ON;
    if (step === PAIR) {
      let length = 1;
      for (; stepAt(source, target) & GOES_ON; source--, target--) length++;
      runs.push({ source, target, length });
    }
    if (step !== SKIP_TARGET) source--;
    if (step !== SKIP_SOURCE) target--;
  }
  return runs.reverse();
}
