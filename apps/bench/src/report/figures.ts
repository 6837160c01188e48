// Ratios between the entries of a run. A figure whose parts were not measured is NaN.
import { total } from "../corpus/set";
import { type Backend, type Entry, entryOf, type Results, type SetResult } from "../results";

type Who = Pick<Entry, "method" | "backend">;
type Figure = (set: SetResult) => number;

export const ours = (method: Who["method"], backend: Backend = "wasm"): Who => ({ method, backend });

export function nameOf({ method, backend }: Who): string {
  return backend === "js" ? `${method} (js)` : method;
}

function timeOf(set: SetResult, { method, backend }: Who, verb: "create" | "apply"): number {
  return entryOf(set, method, backend)?.[verb].ms ?? Number.NaN;
}

/** How many times as fast as `peer`, which by default is `fossil-delta`. */
export function speedUp(who: Who, verb: "create" | "apply", peer?: Who["method"]): Figure {
  const method = peer ?? (who.method.endsWith("strings") ? "fossil-delta strings" : "fossil-delta");
  return (set) => timeOf(set, { method }, verb) / timeOf(set, who, verb);
}

export function megabytesPerSecond(who: Who, verb: "create" | "apply"): Figure {
  return (set) => set.targetBytes / 1000 / timeOf(set, who, verb);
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
