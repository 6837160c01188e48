// Lays out one hunk: unchanged text and changes, in the order in which they are read.
import type { Gap, Run, Versions } from "../changes/run";
import {
  countLineFeeds,
  inkOf,
  isBlank,
  isSpace,
  LINE_FEED,
  lineEnd,
  startsLine,
  wordEdge,
} from "../words/boundaries";
import { changedSymbols } from "../words/changed-symbols";
import { isWholeLines } from "../words/within-lines";
import type { Places } from "./places";
import { lineEndLength, type Piece, type RowWriter } from "./rows";
import { count, plural, visibleBytes } from "./wording";

/** A line up to this many bytes, such as a paragraph of prose, is shown whole. */
const WHOLE_LINE = 1000;
/** Of a longer line, this many bytes are shown on each side of a change. */
const BESIDE_CHANGE = 36;
/** A row of such a line is broken after this many characters, at the next chance. */
const ROW_WIDTH = 80;
const PREVIEW_BYTES = 40;

type Side = "source" | "target";
const WHOLE_LINE_SIGNS = { removed: "-", added: "+", moved: ">" } as const;

export class HunkWriter {
  readonly #versions: Versions;
  readonly #rows: RowWriter;
  readonly #places: Places;
  readonly #pieceBytes: number;
  /** Whether the last change ended within a line of either version, so that the text after it is not a whole line. */
  #isWithinLine = false;

  constructor(versions: Versions, rows: RowWriter, places: Places, pieceBytes: number) {
    this.#versions = versions;
    this.#rows = rows;
    this.#places = places;
    this.#pieceBytes = pieceBytes;
  }

  /** Writes a range of the target that did not change. `precedesChange` says that a change is written next. */
  same(start: number, end: number, precedesChange: boolean): void {
    this.#unmarked(start, end, true, precedesChange);
  }

  /** Writes a range of the target without marks. If it is not `inSource`, it is new spacing. */
  #unmarked(start: number, end: number, inSource: boolean, precedesChange: boolean): void {
    const { target } = this.#versions;
    const rows = this.#rows;
    for (let from = start, to = 0; from < end && !rows.isFull; from = to) {
      to = lineEnd(target, from, end);
      const ending = lineEndLength(target.subarray(from, to));
      const row = rows.row(inSource, true);
      if ((!inSource || this.#isWithinLine) && row.sign === " ") row.sign = "·";
      if (inSource && this.#isInLongLine(from))
        this.#excerpt(from, to - ending, ending === 0 && precedesChange);
      else this.#addSame(from, to - ending);
      if (ending === 0) continue;
      this.#isWithinLine = false;
      rows.endRow();
      rows.targetLine++;
      if (inSource) rows.sourceLine++;
    }
  }

  /** Writes a gap with the moves out of it and into it. `hidesSpacing` leaves a side that is white space unmarked. */
  change(gap: Gap, departures: Run[], arrivals: Run[], hidesSpacing: boolean): void {
    const { source, target } = this.#versions;
    const isWhole = isWholeLines(this.#versions, gap);
    const symbols =
      isWhole || departures.length + arrivals.length > 0 ? [] : changedSymbols(this.#versions, gap);
    const isHidden = (bytes: Uint8Array, start: number, end: number): boolean =>
      hidesSpacing && !isWhole && start < end && inkOf(bytes, start, end) === 0;

    if (isHidden(source, gap.sourceStart, gap.sourceEnd)) {
      const row = this.#rows.row(true, false);
      if (row.sign === " ") row.sign = "·";
      this.#rows.sourceLine += countLineFeeds(source, gap.sourceStart, gap.sourceEnd);
    } else {
      let offset = gap.sourceStart;
      for (const [index, move] of departures.entries()) {
        this.#marked("removed", offset, move.source, []);
        offset = this.#departure(move, departures[index + 1]?.source ?? gap.sourceEnd);
      }
      this.#marked(
        "removed",
        offset,
        gap.sourceEnd,
        symbols.map((part) => [part.sourceStart, part.sourceEnd]),
      );
    }

    if (isHidden(target, gap.targetStart, gap.targetEnd))
      this.#unmarked(gap.targetStart, gap.targetEnd, false, false);
    else {
      let offset = gap.targetStart;
      for (const move of arrivals) {
        this.#marked("added", offset, move.target, []);
        this.#arrival(move);
        offset = move.target + move.length;
      }
      this.#marked(
        "added",
        offset,
        gap.targetEnd,
        symbols.map((part) => [part.targetStart, part.targetEnd]),
      );
    }
    this.#isWithinLine = !startsLine(source, gap.sourceEnd) || !startsLine(target, gap.targetEnd);
  }

  #addSame(start: number, end: number): void {
    this.#rows.add({ kind: "same", text: visibleBytes(this.#versions.target.subarray(start, end)) });
  }

  #note(text: string): void {
    this.#rows.add({ kind: "note", text });
  }

  #isInLongLine(offset: number): boolean {
    return this.#places.lineLength(offset) > WHOLE_LINE;
  }

  /** Of an unchanged part of a long line, writes only what stands next to a change. */
  #excerpt(start: number, end: number, precedesChange: boolean): void {
    const { target } = this.#versions;
    const rows = this.#rows;
    const isLeadIn = rows.isRowEmpty && precedesChange;
    const reach = rows.isRowEmpty && !precedesChange ? ROW_WIDTH : BESIDE_CHANGE;
    let headEnd = isLeadIn ? start : wordEdge(target, Math.min(end, start + reach), end);
    let tailStart = precedesChange ? wordEdge(target, Math.max(start, end - BESIDE_CHANGE), start) : end;
    if (tailStart <= headEnd) {
      if (!precedesChange || rows.width < ROW_WIDTH) return void this.#addSame(start, end);
      headEnd = tailStart = wordEdge(target, Math.floor((start + end) / 2), end);
    }
    const ellipsis = headEnd < tailStart ? "…" : "";
    if (!isLeadIn) {
      this.#addSame(start, headEnd);
      this.#note(ellipsis);
      if (!precedesChange) return;
      rows.endRow();
      rows.row(true, true);
    }
    this.#note(`⟨column ${count(this.#places.column(tailStart))}⟩ ${ellipsis}`);
    this.#addSame(tailStart, end);
  }

  /** Writes changed text line by line. A whole line gets a row and a sign, and only its text is marked. */
  #marked(kind: keyof typeof WHOLE_LINE_SIGNS, start: number, end: number, stressed: number[][]): void {
    const side: Side = kind === "removed" ? "source" : "target";
    const bytes = this.#versions[side];
    const rows = this.#rows;
    const hasInk = inkOf(bytes, start, end) > 0;
    for (let from = start, to = 0; from < end && !rows.isFull; from = to) {
      to = lineEnd(bytes, from, end);
      const endsLine = bytes[to - 1] === LINE_FEED;
      const isWhole = endsLine && rows.isRowEmpty && startsLine(bytes, from);
      rows.row(side === "source", side === "target").sign = isWhole ? WHOLE_LINE_SIGNS[kind] : "~";
      let [first, last] = [from, to];
      // The row itself shows indentation and the end of a whole line, so they are marked only if nothing else is.
      if ((isWhole && hasInk) || (from > start && rows.isRowEmpty)) {
        while (first < to && first - from < WHOLE_LINE && isBlank(bytes[first])) first++;
        if (isWhole || side === "target")
          rows.add({ kind: "same", text: visibleBytes(bytes.subarray(from, first)) });
      }
      if (isWhole && hasInk) last -= lineEndLength(bytes.subarray(from, to));
      const cut = last - first > this.#pieceBytes ? wordEdge(bytes, first + this.#pieceBytes, first) : last;
      rows.add(pieceOf(kind, bytes, first, cut, stressed));
      if (cut < last) this.#note(`… ⟨${plural(last - cut, "more byte")}⟩`);
      if (!endsLine) continue;
      // Two lines that were joined stay joined, unless more than white space went between them.
      const isJoin = side === "source" && !isWhole && !hasInk;
      if (!isJoin) rows.endRow();
      rows[`${side}Line`]++;
    }
  }

  /**
   * Writes a remark in place of the text that moved away, and returns the source offset after that text. A line feed
   * that follows it before `ceiling` counts as a part of it.
   */
  #departure(move: Run, ceiling: number): number {
    const { source } = this.#versions;
    const rows = this.#rows;
    let [start, end] = [move.source, move.source + move.length];
    if (!startsLine(source, end) && end < ceiling && source[end] === LINE_FEED) end++;
    const isWhole = rows.isRowEmpty && startsLine(source, start) && startsLine(source, end);
    const lines = countLineFeeds(source, start, end);
    let first = start;
    while (isSpace(source[first])) first++;
    const firstEnd = lineEnd(source, first, end);
    const cut = wordEdge(source, Math.min(firstEnd, first + PREVIEW_BYTES), first);
    const preview = visibleBytes(source.subarray(first, cut - lineEndLength(source.subarray(first, cut))));
    const size = isWhole ? plural(lines, "line") : plural(move.length, "byte");
    rows.row(true, false).sign = isWhole ? "<" : "~";
    this.#note(
      `⟨${size} moved to line ${this.#places.arrivalLine(move)}: ${preview}${cut < end ? "…" : ""}⟩`,
    );
    if (startsLine(source, end)) rows.endRow();
    rows.sourceLine += lines;
    return end;
  }

  #arrival(move: Run): void {
    const rows = this.#rows;
    const isWhole = rows.isRowEmpty && startsLine(this.#versions.target, move.target);
    rows.row(false, false).sign = isWhole ? ">" : "~";
    this.#note(`⟨moved from line ${this.#places.departureLine(move)}⟩`);
    if (isWhole) rows.endRow();
    this.#marked("moved", move.target, move.target + move.length, []);
  }
}

function pieceOf(
  kind: Piece["kind"],
  bytes: Uint8Array,
  start: number,
  end: number,
  stressed: number[][],
): Piece {
  const textTo = (offset: number): string =>
    visibleBytes(bytes.subarray(start, Math.max(start, Math.min(end, offset))));
  return {
    kind,
    text: textTo(end),
    stressed: stressed
      .map(([from, to]): [number, number] => [textTo(from).length, textTo(to).length])
      .filter(([from, to]) => from < to),
  };
}
