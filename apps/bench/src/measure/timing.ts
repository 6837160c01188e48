import type { Timing } from "../results";

export function summarize(samples: readonly number[]): Timing {
  const sorted = samples.toSorted((left, right) => left - right);
  const at = (share: number): number => {
    const rank = share * (sorted.length - 1);
    return (sorted[Math.floor(rank)] + sorted[Math.ceil(rank)]) / 2;
  };
  return { ms: at(0.5), spread: sorted.length > 1 ? (at(0.75) - at(0.25)) / 2 / at(0.5) : undefined };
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
