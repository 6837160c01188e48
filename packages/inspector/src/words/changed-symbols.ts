import type { Gap, Versions } from "../changes/run";
import { align } from "./align";
import { differences } from "./differences";
import { symbolsOf } from "./units";

/** In a longer replacement, picking out characters only adds noise. */
const MAX_BYTES = 200;
/** Each character weighs 2, so this drops runs of fewer than three common characters, which are likely a coincidence. */
const RUN_COST = 5;
/** Characters are picked out only if at least this share of the longer side stayed. */
const KEPT_SHARE = 1 / 4;

/** The characters that differ within a replacement, or none if its sides have little in common. */
export function changedSymbols(versions: Versions, gap: Gap): Gap[] {
  const lengths = [gap.sourceEnd - gap.sourceStart, gap.targetEnd - gap.targetStart];
  if (lengths.some((length) => length === 0 || length > MAX_BYTES)) return [];
  const source = symbolsOf(versions.source, gap.sourceStart, gap.sourceEnd);
  const target = symbolsOf(versions.target, gap.targetStart, gap.targetEnd);
  const parts = differences(versions, source, target, align(source, target, RUN_COST));
  const kept = parts.reduce(
    (rest, { sourceStart, sourceEnd }) => rest - (sourceEnd - sourceStart),
    lengths[0],
  );
  return kept >= KEPT_SHARE * Math.max(...lengths) ? parts : [];
}
