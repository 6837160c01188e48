import { hardPairs, ownPair, type PatchPair, realPairs } from "../corpus/patch-pairs";
import { choose } from "../corpus/set";
import type { Session } from "../session";
import { measureNoise, measurePair, measureScale } from "./measure";
import type { PatchResults } from "./results";

interface PatchFlags {
  quick?: boolean;
  large?: boolean;
  sets?: string;
  cache: string;
}

function choosePairs(own: string[], { quick, large, sets, cache }: PatchFlags): PatchPair[] {
  if (large) return [];
  if (own.length > 0) return [ownPair(own[0], own[1])];
  return choose(quick ? hardPairs(2 ** 17) : realPairs(cache), sets);
}

/** `own` is OLD and NEW, or empty. */
export async function measurePatches(
  session: Session,
  machine: string,
  own: string[],
  flags: PatchFlags,
): Promise<PatchResults> {
  const results: PatchResults = { machine, skipped: [], pairs: [], alone: [], scale: [] };
  for (const pair of choosePairs(own, flags)) await measurePair(session, pair, results);
  if (flags.large) results.scale = measureScale(session, flags.quick ? 1 : 250);
  else if (own.length === 0 && flags.sets === undefined)
    results.noise = measureNoise(session, flags.quick ? 2 ** 20 : 2 ** 25);
  return { ...results, skipped: [...session.skipped] };
}
