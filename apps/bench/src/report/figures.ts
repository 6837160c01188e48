// Ratios between the entries of a run. A figure whose parts were not measured is NaN.
import { total } from "../corpus/set";
import { appliedLevel } from "../measure/contestants";
import { type Backend, type Entry, entryOf, type Job, type Results, type SetResult } from "../results";

export type Who = Pick<Entry, "method" | "backend">;
export type Figure = (set: SetResult) => number;

export const FOSSIL: Who = { method: "Fossil C" };
export const PEER: Who = { method: "fossil-delta" };
export const COPY: Who = { method: "copy" };
export const ours = (method: Who["method"], backend: Backend = "wasm"): Who => ({ method, backend });

export function nameOf({ method, backend }: Who): string {
  return backend === "js" ? `${method} (js)` : method;
}

/** In megabytes of the target a second. */
export function speed({ method, backend }: Who, job: Job): Figure {
  return (set) => set.targetBytes / 1000 / (entryOf(set, method, backend)?.[job]?.ms ?? Number.NaN);
}

/** `speed` of the engine on the deltas that ways of applying are compared on. */
export function applySpeed(job: Job, backend: Backend = "wasm"): Figure {
  return (set) => speed(ours(appliedLevel(set.kind), backend), job)(set);
}

export function ratio(dividend: Figure, divisor: Figure): Figure {
  return (set) => dividend(set) / divisor(set);
}

/** The size of the deltas as a share of Fossil's. */
export function sizeRatio({ method, backend }: Who): Figure {
  return (set) => (entryOf(set, method, backend)?.deltaBytes ?? Number.NaN) / (set.fossilBytes ?? Number.NaN);
}

export function geometricMean(sets: SetResult[], figure: Figure): number {
  return Math.exp(total(sets.map((set) => Math.log(figure(set)))) / sets.length);
}

export function setsOfKind({ sets }: Results, kind: SetResult["kind"]): SetResult[] {
  return sets.filter((set) => set.kind === kind);
}

/** The sets that the summary and the plot are about: the real ones, or else the first of the run. */
export function headlineSets(results: Results): SetResult[] {
  const real = setsOfKind(results, "real");
  return real.length > 0 ? real : results.sets.slice(0, 1);
}
