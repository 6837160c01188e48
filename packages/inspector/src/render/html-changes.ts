// The page's section of changes.
import type { Versions } from "../changes/run";
import { type ChangeOptions, checkChangeOptions, textVersions } from "./change-options";
import { type ExactHunk, exactHunks } from "./exact-hunks";
import { escapeHtml, folded, section } from "./markup";
import { type Piece, partsOf, type Row, type Sign, SPACING_REMARK, type WordHunk } from "./rows";
import { wordHunks } from "./word-hunks";
import { count, plural } from "./wording";

const [HUNKS_A_FOLD, ROWS_A_FOLD] = [100, 500];
const PIECE_BYTES = 4000;
/** The most characters for a row, on average. */
const ROW_CHARACTERS = 200;
const TAGS: Record<Piece["kind"], string> = {
  same: "span",
  removed: "del",
  added: "ins",
  moved: "mark",
  note: "small",
};
const ROW_CLASSES: Record<Sign, string> = {
  " ": "",
  "~": " edited",
  "·": " edited",
  "-": " removed",
  "+": " added",
  "<": " moved",
  ">": " moved",
};

/** An arrow stands between old and new text, so that 11 becoming 9 cannot be read as 119. */
function showPieces(pieces: Piece[]): string {
  return pieces
    .map((piece, index) => {
      const parts = partsOf(piece).map((part, place) =>
        place % 2 ? `<b>${escapeHtml(part)}</b>` : escapeHtml(part),
      );
      if (piece.kind === "same") return parts.join("");
      const arrow = piece.kind === "added" && pieces[index - 1]?.kind === "removed" ? "<i>→</i>" : "";
      return `${arrow}<${TAGS[piece.kind]} class="${piece.kind}">${parts.join("")}</${TAGS[piece.kind]}>`;
    })
    .join("");
}

function showExactHunk({ place, what, pieces }: ExactHunk): string {
  return `<div class="hunk"><span class="place">${place} ${what}</span><pre>${showPieces(pieces)}</pre></div>\n`;
}

function showHeading({ place, heading, hidesSpacing }: WordHunk): string {
  return `<div class="heading">@@ ${place} @@ ${escapeHtml(heading)}${hidesSpacing ? ` ⟨${SPACING_REMARK}⟩` : ""}</div>`;
}

/** The numbers and the sign are drawn from an attribute, so that copying rows gives their text alone. */
function showRow({ sign, sourceLine, targetLine, pieces }: Row, digits: number): string {
  const margin = [...[sourceLine, targetLine].map((line) => `${line ?? ""}`.padStart(digits)), sign].join(
    " ",
  );
  return `<div class="row${ROW_CLASSES[sign]}" data-margin="${escapeHtml(margin)}"><pre>${showPieces(pieces)}</pre></div>\n`;
}

function wordSection(
  versions: Versions,
  delta: Uint8Array,
  context: number,
  limit: number,
): [string, string] {
  const room = { rows: limit, characters: limit * ROW_CHARACTERS, pieceBytes: PIECE_BYTES };
  const { hunks, isCut, total } = wordHunks(versions, delta, context, room);
  const highest = hunks
    .flatMap(({ rows }) => rows)
    .reduce((line, { sourceLine = 0, targetLine = 0 }) => Math.max(line, sourceLine, targetLine), 0);
  const rows = hunks.flatMap((hunk) =>
    hunk.rows.map((row, index) => (index === 0 ? showHeading(hunk) : "") + showRow(row, `${highest}`.length)),
  );
  const remark = isCut
    ? `the first ${plural(rows.length, "row")}, from ${count(hunks.length)} of ${plural(total, "place")}`
    : `${plural(rows.length, "row")} from ${plural(total, "place")}`;
  return [remark, folded(rows, ROWS_A_FOLD, true, (part) => part.join(""))];
}

function exactSection(source: Uint8Array, delta: Uint8Array, limit: number): [string, string] {
  const { hunks, shown, total } = exactHunks(source, delta, limit, PIECE_BYTES);
  const changes = shown < total ? `${count(shown)} of ${plural(total, "change")}` : plural(total, "change");
  return [
    `${shown < total ? "the first " : ""}${plural(hunks.length, "row")} with ${changes}`,
    folded(hunks, HUNKS_A_FOLD, true, (part) => part.map(showExactHunk).join("")),
  ];
}

export function changeSection(
  source: Uint8Array,
  delta: Uint8Array,
  options: ChangeOptions,
  limits: { hunks: number; rows: number },
): string {
  const { context, chars } = checkChangeOptions(options);
  const versions = chars ? undefined : textVersions(source, delta);
  const [remark, body] = versions
    ? wordSection(versions, delta, context, limits.rows)
    : exactSection(source, delta, limits.hunks);
  return body
    ? section("Changes", remark, body)
    : section("Changes", "", '<p class="note">The source and the target are the same.</p>');
}
