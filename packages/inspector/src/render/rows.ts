// The rows of the view by words, which the terminal and the page both draw.
import { CARRIAGE_RETURN, LINE_FEED } from "../words/boundaries";

/** A stretch of a row. A note is the view's own remark, and all other kinds are content. */
export interface Piece {
  kind: "same" | "removed" | "added" | "moved" | "note";
  /** Control characters are already spelt out, but a page must still escape the text as HTML. */
  text: string;
  /** Ranges of `text` that hold the very characters that changed. */
  stressed?: [start: number, end: number][];
}

/** What happened to a row: nothing, words changed, only spacing changed, or the whole line went, came or moved. */
export type Sign = " " | "~" | "·" | "-" | "+" | "<" | ">";

export interface Row {
  sign: Sign;
  /** Absent where the row has nothing of that version. */
  sourceLine?: number;
  targetLine?: number;
  pieces: Piece[];
}

export interface WordHunk {
  /** The lines that it covers, as in a unified diff: `-12,7 +12,8`. */
  place: string;
  /** The last line before it that begins with a letter, which often names the function or the section. */
  heading: string;
  /** Whether some changes of white space alone are left unmarked. */
  hidesSpacing: boolean;
  rows: Row[];
}

/** The length of the line feed, or carriage return and line feed, that `bytes` end with. */
export function lineEndLength(bytes: Uint8Array): number {
  if (bytes[bytes.length - 1] !== LINE_FEED) return 0;
  return bytes[bytes.length - 2] === CARRIAGE_RETURN ? 2 : 1;
}

/** Gathers pieces into rows, and counts the lines of both versions. */
export class RowWriter {
  sourceLine = 1;
  targetLine = 1;
  /** The number of characters in the open row. */
  width = 0;
  /** How many more rows, and how many more characters, may be written. */
  readonly #room: { rows: number; characters: number };
  #rows: Row[] = [];
  #open: Row | undefined;

  constructor(room: { rows: number; characters: number }) {
    this.#room = { ...room };
  }

  get isFull(): boolean {
    return this.#room.rows <= 0 || this.#room.characters <= 0;
  }

  get isRowEmpty(): boolean {
    return !this.#open?.pieces.length;
  }

  /** Returns the open row, starting one if needed, and gives it the line number of each version that it shows text from. */
  row(inSource: boolean, inTarget: boolean): Row {
    this.#open ??= { sign: " ", pieces: [] };
    if (inSource) this.#open.sourceLine ??= this.sourceLine;
    if (inTarget) this.#open.targetLine ??= this.targetLine;
    return this.#open;
  }

  add(piece: Piece): void {
    const { pieces } = this.row(false, false);
    const last = pieces[pieces.length - 1];
    if (piece.kind === "same" && last?.kind === "same") last.text += piece.text;
    else if (piece.text) pieces.push(piece);
    this.width += piece.text.length;
    this.#room.characters -= piece.text.length;
  }

  endRow(): void {
    if (!this.#open) return;
    this.#rows.push(this.#open);
    this.#room.rows--;
    [this.#open, this.width] = [undefined, 0];
  }

  takeRows(): Row[] {
    this.endRow();
    return this.#rows.splice(0);
  }
}

/** A piece's text in parts, of which every second one is stressed. */
export function partsOf({ text, stressed = [] }: Piece): string[] {
  const edges = [0, ...stressed.flat(), text.length];
  return edges.slice(1).map((end, index) => text.slice(edges[index], end));
}

export const SPACING_REMARK = "changes of spacing alone are not marked here";
