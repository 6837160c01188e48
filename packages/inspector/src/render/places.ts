import { isContinuationByte } from "@fossildelta/runtime/text/utf8";
import type { Run, Versions } from "../changes/run";
import { countLineFeeds, lineEnd, lineStart } from "../words/boundaries";

function lineNumbers(bytes: Uint8Array, moves: Run[], side: "source" | "target"): Map<Run, number> {
  let [offset, line] = [0, 1];
  return new Map(
    moves.map((move) => {
      line += countLineFeeds(bytes, offset, move[side]);
      offset = move[side];
      return [move, line];
    }),
  );
}

/** Lines and columns. Offsets of the target must be asked for in rising order, so that no byte is counted twice. */
export class Places {
  readonly #target: Uint8Array;
  readonly #departures: Map<Run, number>;
  readonly #arrivals: Map<Run, number>;
  #line = { start: 0, end: 0, offset: 0, column: 1 };

  constructor({ source, target }: Versions, departures: Run[], arrivals: Run[]) {
    this.#target = target;
    this.#departures = lineNumbers(source, departures, "source");
    this.#arrivals = lineNumbers(target, arrivals, "target");
  }

  departureLine(move: Run): number | undefined {
    return this.#departures.get(move);
  }

  arrivalLine(move: Run): number | undefined {
    return this.#arrivals.get(move);
  }

  /** The length of the target's line that `offset` lies in. */
  lineLength(offset: number): number {
    if (offset >= this.#line.end) {
      const start = lineStart(this.#target, offset, this.#line.end);
      this.#line = { start, end: lineEnd(this.#target, offset), offset: start, column: 1 };
    }
    return this.#line.end - this.#line.start;
  }

  /** The column of `offset`, counted in code points, within the line that was last measured. */
  column(offset: number): number {
    const line = this.#line;
    for (; line.offset < offset; line.offset++)
      if (!isContinuationByte(this.#target[line.offset])) line.column++;
    return line.column;
  }
}
