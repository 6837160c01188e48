import { total } from "../corpus/set";
import type { Entry } from "../results";
import type { Session } from "../session";

/** One piece of work, which is timed again and again. */
export interface Trial {
  /** In milliseconds. */
  samples: number[];
  takeSample(): Promise<number>;
}

/** A method whose results have been checked, and that is ready to be timed. */
export interface Competitor {
  trials: Trial[];
  /** Its figures, from the samples taken so far. */
  entry(): Entry;
}

/** Slow work gets no further sample once its samples add up to this. */
const BUDGET_MS = 2500;
/** A pass that takes this long needs no warm-up, so the one that checked the results counts as a sample. */
export const SLOW_PASS_MS = 250;

/** Takes samples in turn, so that a slow spell of the machine falls on all alike. */
export async function sampleInTurn(session: Session, name: string, trials: Trial[]): Promise<void> {
  for (let round = 1; round <= session.rounds; round++) {
    session.progress(`${name}: round ${round} of ${session.rounds}`);
    for (const { samples, takeSample } of trials) {
      if (total(samples) < BUDGET_MS) samples.push(await takeSample());
    }
  }
}
