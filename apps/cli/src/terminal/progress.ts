import type { Progress } from "@fossildelta/engine";

/** Shorter work gets no bar. */
const DELAY_MS = 500;
const REDRAW_MS = 100;
const BAR_CELLS = 24;

/** Gives the rate for so many units of work a second. */
type RateFormat = (perSecond: number) => string;
const byteRate: RateFormat = (perSecond) => `${(perSecond / 1e6).toFixed(perSecond < 1e7 ? 1 : 0)} MB/s`;

function formatDuration(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 60 ? `${whole}s` : `${Math.floor(whole / 60)}m ${whole % 60}s`;
}

function progressLine(
  label: string,
  { done, total }: Progress,
  seconds: number,
  rate: RateFormat = byteRate,
): string {
  const share = total > 0 ? done / total : 0;
  const bar = "#".repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, "-");
  const pace =
    done > 0 ? `, ${rate(done / seconds)}, ${formatDuration((seconds * (total - done)) / done)} left` : "";
  return `${label} [${bar}] ${Math.floor(100 * share)}%${pace}`;
}

/** Runs `work` under a progress bar, if standard error is a terminal and the work takes a while. */
export async function withProgress<Result>(
  label: string,
  { quiet }: { quiet?: boolean },
  work: (onProgress: (progress: Progress) => void) => Result | Promise<Result>,
  rate?: RateFormat,
): Promise<Result> {
  const { stderr } = process;
  if (quiet || !stderr.isTTY || process.env.TERM === "dumb") return work(() => {});
  const start = Date.now();
  let latest: Progress = { done: 0, total: 0 };
  let drawnAt = 0;
  const draw = (progress: Progress = latest): void => {
    latest = progress;
    const now = Date.now();
    if (now - start < DELAY_MS || now - drawnAt < REDRAW_MS) return;
    drawnAt = now;
    // The cursor goes back, so that whatever is printed next takes the bar's place.
    stderr.write(
      `\x1b[K${progressLine(label, latest, (now - start) / 1000, rate).slice(0, (stderr.columns || 80) - 1)}\r`,
    );
  };
  const timer = setInterval(draw, REDRAW_MS);
  try {
    return await work(draw);
  } finally {
    clearInterval(timer);
    if (drawnAt > 0) stderr.write("\x1b[K");
  }
}
