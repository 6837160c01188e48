import type { Data } from "../arguments";
import type { DeltaSummary } from "../summary";
import type { ChangeOptions } from "./change-options";
import { changeSection } from "./html-changes";
import { drawMap } from "./map";
import { escapeHtml, folded, section, shownOf } from "./markup";
import { type Report, readableSegments, reportOn, segmentLines } from "./report";
import { PAGE_STYLES, REPORT_STYLES } from "./styles";
import { figuresOf, plural, visible } from "./wording";

/** Options of `renderHtml`. */
export interface HtmlOptions extends ChangeOptions {
  /** Adds the changes, gives copies a preview, and lets the checksum be checked. */
  source?: Data;
  /** The heading, such as the files' names. */
  title?: string;
  /** Gives a shorter `<div>` with its own styles, to put into a page, in place of a whole page. */
  fragment?: boolean;
}

/** How much a whole page and a fragment list. Lists are folded, so that a browser lays out only what is opened. */
const PAGE_LIMITS = { hunks: 20_000, rows: 100_000, segments: 200_000 };
const FRAGMENT_LIMITS = { hunks: 500, rows: 3000, segments: 2000 };
const SEGMENTS_A_FOLD = 2000;
/** A list of segments up to this length is not folded. */
const FEW_SEGMENTS = 100;
const KEYS = {
  kept: "copied in order",
  moved: "copied from elsewhere",
  added: "inserted",
  removed: "not used",
};

function figureCards(summary: DeltaSummary): string {
  return `<dl>${figuresOf(summary)
    .map(([name, value, remark]) => `<div><dt>${name}</dt><dd>${value}</dd><dd>${remark}</dd></div>`)
    .join("")}</dl>`;
}

function mapSection(report: Report, { targetSize, minSourceSize }: DeltaSummary): string {
  const sourceSize = Math.max(report.source?.length ?? 0, minSourceSize);
  const body = [
    `<p class="note">Source, ${sourceSize === report.source?.length ? "" : "at least "}${plural(sourceSize, "byte")}</p>`,
    drawMap(readableSegments(report), sourceSize, targetSize),
    `<p class="note">Target, ${plural(targetSize, "byte")}</p>`,
    `<p class="note keys">${Object.entries(KEYS)
      .map(([kind, name]) => `<span class="${kind}">${name}</span>`)
      .join("")}</p>`,
  ];
  return section("Map", "", body.join("\n"));
}

function segmentSection(report: Report, limit: number): string {
  const [heading, ...lines] = segmentLines(report, limit);
  const total = report.summary ? report.summary.copies + report.summary.inserts : lines.length;
  const body = folded(
    lines,
    SEGMENTS_A_FOLD,
    lines.length <= FEW_SEGMENTS,
    (part) => `<pre tabindex="0">${escapeHtml([heading, ...part].join("\n"))}</pre>`,
  );
  return lines.length === 0 ? "" : section("Segments", shownOf(lines.length, total), body);
}

/**
 * Shows a delta as one self-contained page without scripts: figures, a map of its copies, its changes and its
 * segments. Content and title stay text. The layout may improve between releases.
 * @throws DeltaError `TOO_LARGE` if a source is given and the target is over 1 GiB.
 * @example await writeFile("report.html", renderHtml(delta, { source, title: "v1 to v2" }));
 */
export function renderHtml(delta: Data, options: HtmlOptions = {}): string {
  const report = reportOn(delta, options);
  const { source, summary, problem } = report;
  const { fragment = false, title = fragment ? "" : "Fossil delta" } = options;
  if (typeof title !== "string") throw new TypeError(`title must be a string, got ${typeof title}`);
  const limits = fragment ? FRAGMENT_LIMITS : PAGE_LIMITS;
  const heading = escapeHtml(visible(title));
  const parts = [
    heading && `<h1>${heading}</h1>`,
    problem && `<p class="problem" role="alert">${escapeHtml(problem)}</p>`,
    summary && figureCards(summary),
    summary && mapSection(report, summary),
    source && !problem && changeSection(source, report.delta, options, limits),
    segmentSection(report, limits.segments),
  ];
  const body = `<div class="fossildelta"><style>${REPORT_STYLES}</style>\n${parts.filter(Boolean).join("\n")}\n</div>`;
  if (fragment) return body;
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${heading}</title><style>${PAGE_STYLES}</style></head>
<body><main>${body}</main></body></html>
`;
}
