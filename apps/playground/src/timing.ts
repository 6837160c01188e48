/** A browser's clock is coarse, so quick work is timed in batches of at least this length. */
const BATCH_MS = 5;
/** Code is slow until the browser has compiled it, so batches run for this long, and the fastest one counts. */
const TRIAL_MS = 200;
/** In work that takes longer than this, the compiling hardly shows, and one run is enough. */
const SLOW_MS = 1000;

/** The time that `work` takes once it is warm, given the time of its first run. */
export async function warmTime(work: () => unknown, firstMs: number): Promise<number> {
  if (firstMs > SLOW_MS) return firstMs;
  let best = Infinity;
  for (const trialStart = performance.now(); performance.now() - trialStart < TRIAL_MS; ) {
    const start = performance.now();
    let runs = 0;
    for (; performance.now() - start < BATCH_MS; runs++) await work();
    best = Math.min(best, (performance.now() - start) / runs);
  }
  return best;
}
