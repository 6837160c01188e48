import type { Data } from "../arguments";
import type { Versions } from "../changes/run";
import { type ChangeOptions, checkChangeOptions, textVersions } from "./change-options";
import { exactHunks } from "./exact-hunks";
import { type Report, reportOn, segmentLines } from "./report";
import { type Piece, partsOf, type Sign, SPACING_REMARK } from "./rows";
import { wordHunks } from "./word-hunks";
import { count, figuresOf } from "./wording";

/** Options of `renderText`. */
export interface TextOptions extends ChangeOptions {
  /** Gives copies a preview, and lets the checksum be checked. */
  source?: Data;
  /** `"summary"` gives the figures alone, and `"changes"` needs the source. Default: `"segments"`. */
  view?: "summary" | "segments" | "changes";
  /** Whether to use ANSI colours. Default: `false`. */
  color?: boolean;
}

/** This keeps the result within what a string can hold. */
const ROOM = { rows: 1_000_000, characters: 2 ** 27, pieceBytes: 2 ** 20 };

const [BOLD, FAINT, REVERSE, RED, GREEN, YELLOW, CYAN] = [1, 2, 7, 31, 32, 33, 36];
const SIGN_COLORS: Record<Sign, number> = {
  " ": 0,
  "~": CYAN,
  "·": CYAN,
  "-": RED,
  "+": GREEN,
  "<": YELLOW,
  ">": YELLOW,
};
const MARKS: Record<Piece["kind"], [open: string, close: string, color: number]> = {
  same: ["", "", 0],
  removed: ["[-", "-]", RED],
  added: ["{+", "+}", GREEN],
  moved: ["{>", ">}", YELLOW],
  note: ["", "", FAINT],
};

type Paint = (text: string, ...styles: number[]) => string;

function summaryView({ summary }: Report, paint: Paint): string[] {
  const figures = summary ? figuresOf(summary) : [];
  const width = Math.max(...figures.map(([, value]) => value.length));
  return figures.map(([name, value, remark]) =>
    `${paint(name.padEnd(9), BOLD)}${value.padStart(width)}  ${remark}`.trimEnd(),
  );
}

function segmentView(report: Report, paint: Paint): string[] {
  const rows = Array.from(segmentLines(report, ROOM.rows), (line, index) =>
    paint(line, index === 0 ? BOLD : line[0] === "i" ? GREEN : 0),
  );
  if (rows.length > ROOM.rows) rows.push(`Only the first ${count(ROOM.rows)} segments are shown.`);
  return summaryView(report, paint).concat(report.summary ? [""] : [], rows.length > 1 ? rows : []);
}

function exactView(source: Uint8Array, delta: Uint8Array, paint: Paint): string[] {
  const { hunks, shown, total } = exactHunks(source, delta, ROOM.rows, ROOM.pieceBytes);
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

function wordView(versions: Versions, delta: Uint8Array, context: number, paint: Paint): string[] {
  const { hunks, isCut, total } = wordHunks(versions, delta, context, ROOM);
  const mark = (piece: Piece): string => {
    const [open, close, color] = MARKS[piece.kind];
    const parts = partsOf(piece);
    parts[0] = open + parts[0];
    parts[parts.length - 1] += close;
    return parts
      .map((part, index) => (index % 2 ? paint(part, color, REVERSE) : paint(part, color)))
      .join("");
  };
  const lines = hunks.flatMap(({ place, heading, hidesSpacing, rows }) => [
    [paint(`@@ ${place} @@`, CYAN), heading, hidesSpacing && paint(`⟨${SPACING_REMARK}⟩`, FAINT)]
      .filter(Boolean)
      .join(" "),
    ...rows.map(({ sign, pieces }) => `${paint(sign, SIGN_COLORS[sign])} ${pieces.map(mark).join("")}`),
  ]);
  if (isCut)
    lines.push(`The rest is too long to show. This was hunk ${count(hunks.length)} of ${count(total)}.`);
  return lines;
}

function changeView(source: Uint8Array, delta: Uint8Array, options: ChangeOptions, paint: Paint): string[] {
  const { context, chars } = checkChangeOptions(options);
  const versions = chars ? undefined : textVersions(source, delta);
  return versions ? wordView(versions, delta, context, paint) : exactView(source, delta, paint);
}

/**
 * Shows a delta for a terminal, with control characters spelt out. Of a delta that does not work it shows all
 * that can be read, then the place and the cause. The layout may improve between releases.
 * @example console.log(renderText(delta, { source, view: "changes" }));
 */
export function renderText(delta: Data, options: TextOptions = {}): string {
  const report = reportOn(delta, options);
  const { view = "segments", color = false } = options;
  if (view !== "summary" && view !== "segments" && view !== "changes")
    throw new RangeError(`view must be "summary", "segments" or "changes", got ${view}`);
  if (view === "changes" && !report.source) throw new TypeError('The view "changes" needs options.source');
  const paint: Paint = (text, ...styles) =>
    color && styles[0] ? `\x1b[${styles.join(";")}m${text}\x1b[0m` : text;
  const lines =
    view === "changes" && report.source && !report.problem
      ? changeView(report.source, report.delta, options, paint)
      : (view === "summary" ? summaryView : segmentView)(report, paint);
  if (report.problem) lines.push(paint(report.problem, RED));
  return lines.map((line) => `${line}\n`).join("");
}
