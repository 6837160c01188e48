export type Pair = readonly [source: Uint8Array, target: Uint8Array];

/** Pairs that are measured together. */
export interface PairSet {
  name: string;
  kind: "real" | "messages" | "hard" | "own" | "large";
  load(): Pair[] | Promise<Pair[]>;
  fossilBytes?: number;
  smallestBytes?: number;
  /** The same kind of input at so many times the size. */
  loadScaled?(scale: number): Pair[];
}

export function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** The pairs of files that have one name on both sides and differ, in order of their names. */
export function changedPairs(before: Map<string, Uint8Array>, after: Map<string, Uint8Array>): Pair[] {
  return [...after.keys()].sort().flatMap((name): Pair[] => {
    const [source, target] = [before.get(name), after.get(name)];
    return source && target && Buffer.compare(source, target) !== 0 ? [[source, target]] : [];
  });
}

/** The sets that `names` lists with commas between, or all of them. */
export function choose<Named extends { name: string }>(all: Named[], names: string | undefined): Named[] {
  const known = all.map(({ name }) => name);
  return (names?.split(",") ?? known).map((wanted) => {
    if (!known.includes(wanted))
      throw new Error(`No set is named ${JSON.stringify(wanted)}. Choose from ${known.join(", ")}.`);
    return all[known.indexOf(wanted)];
  });
}
