import type { Data } from "../arguments";
import { hunksOf, type Piece } from "./hunks";
import { type Report, reportOn, segmentLines } from "./report";
import { count, figuresOf } from "./wording";

/** Options of `renderText`. */
export interface TextOptions {
  /** Gives copies a preview, and lets the checksum be checked. */
  source?: Data;
  /** `"changes"` needs the source. Default: `"segments"`. */
  view?: "segments" | "changes";
  /** Whether to use ANSI colours. Default: `false`. */
  color?: boolean;
}

/** These keep the result within what a string can hold. */
const MAX_ROWS = 1_000_000;
const MAX_PIECE_BYTES = 2 ** 20;

const [BOLD, RED, GREEN, YELLOW, CYAN] = [1, 31, 32, 33, 36];
const MARKS: Record<Piece["kind"], [open: string, close: string, color: number]> = {
  same: ["", "", 0],
  removed: ["[-", "-]", RED],
  added: ["{+", "+}", GREEN],
  moved: ["{>", ">}", YELLOW],
};

type Paint = (text: string, color: number) => string;

function segmentView(report: Report, paint: Paint): string[] {
  const { summary } = report;
  const figures = summary ? figuresOf(summary) : [];
  const width = Math.max(...figures.map(([, value]) => value.length));
  const head = figures.map(([name, value, remark]) =>
    `${paint(name.padEnd(9), BOLD)}${value.padStart(width)}  ${remark}`.trimEnd(),
  );
  const rows = Array.from(segmentLines(report, MAX_ROWS), (line, index) =>
    paint(line, index === 0 ? BOLD : line[0] === "i" ? GREEN : 0),
  );
  if (rows.length > MAX_ROWS) rows.push(`Only the first ${count(MAX_ROWS)} segments are shown.`);
  return head.concat(summary ? [""] : [], rows.length > 1 ? rows : []);
}

function changeView(source: Uint8Array, delta: Uint8Array, paint: Paint): string[] {
  const { hunks, shown, total } = hunksOf(source, delta, MAX_ROWS, MAX_PIECE_BYTES);
  const mark = ({ kind, text }: Piece): string => {
    const [open, close, color] = MARKS[kind];
    return `${open}${text}${close}`
      .split("\n")
      .map((line) => paint(line, color))
      .join("\n  ");
  };
  const lines = hunks.flatMap(({ place, what, pieces }) => [
    `${paint(place, CYAN)} ${what}`,
    `  ${pieces.map(mark).join("")}`,
  ]);
  return shown < total
    ? [...lines, `Only the first ${count(shown)} of ${count(total)} changes are shown.`]
    : lines;
}

/**
 * Shows a delta for a terminal, with control characters spelt out. Of a delta that does not work it shows all
 * that can be read, then the place and the cause. The layout may improve between releases.
 * @example console.log(renderText(delta, { source, view: "changes" }));
 */
export function renderText(delta: Data, options: TextOptions = {}): string {
  const report = reportOn(delta, options);
  const { view = "segments", color = false } = options;
  if (view !== "segments" && view !== "changes")
    throw new RangeError(`view must be "segments" or "changes", got ${view}`);
  if (view === "changes" && !report.source) throw new TypeError('The view "changes" needs options.source');
  const paint: Paint = (text, code) => (color && code ? `\x1b[${code}m${text}\x1b[0m` : text);
  const lines =
    view === "changes" && report.source && !report.problem
      ? changeView(report.source, report.delta, paint)
      : segmentView(report, paint);
  if (report.problem) lines.push(paint(report.problem, RED));
  return lines.map((line) => `${line}\n`).join("");
}
