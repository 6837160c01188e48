import type { Timing } from "../results";

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Other work on the machine can only add time, so the best sample is the one that repeats from run to run. */
export function summarize(samples: readonly number[]): Timing {
  const ms = Math.min(...samples);
  return { ms, spread: samples.length > 1 ? median(samples) / ms - 1 : undefined };
}

/** The mean time of `pass`, repeated for at least `ms`. It includes collecting the garbage that it makes. */
export function meanTime(pass: () => void, ms = 0): number {
  const start = performance.now();
  let passes = 0;
  do {
    pass();
    passes++;
  } while (performance.now() - start < ms);
  return (performance.now() - start) / passes;
}
