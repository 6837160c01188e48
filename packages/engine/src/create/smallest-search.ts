import { DeltaError } from "@fossildelta/codec";
import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { COPY_BYTES, COPY_DIAGONAL, COPY_END, COPY_START } from "../kernel/copy-stack";
import { findSmallest } from "../smallest/find-smallest";
import { sortBytesFor } from "../smallest/suffix-array";
import { loadSource } from "./load-source";
import type { Search } from "./search";
import { memoryFor, Workspace } from "./workspace";

/** For source and target together. It bounds the time to minutes, and the memory to what a laptop has. */
const SMALLEST_LIMIT = 67108864;

/** Level `max`. The window is the whole target. */
export class SmallestSearch implements Search {
  readonly workspace: Workspace;
  readonly windowBytes: number;
  readonly #source: Input;

  constructor(source: Input, targetSize: number) {
    if (source.size + targetSize > SMALLEST_LIMIT) {
      const found = `found ${source.size + targetSize} bytes`;
      throw new DeltaError(
        "TOO_LARGE",
        `Level "max" takes up to 64 MiB for source and target together, ${found}. Use level "default".`,
      );
    }
    this.#source = source;
    this.windowBytes = targetSize;
    // A workspace has room for one copy in every four bytes of its window. This level can make a copy of two bytes, so
    // it asks for twice the window.
    this.workspace = new Workspace(
      memoryFor(source),
      2 * targetSize,
      source.size,
      0,
      sortBytesFor(source.size),
    );
  }

  *prepare(text: boolean): Job {
    for (const step of loadSource(this.#source, this.workspace, text)) {
      // The source's bytes count as progress when they are sorted, not now. An empty target needs no sort, so then they
      // count now.
      yield typeof step === "number" && this.windowBytes > 0 ? 0 : step;
    }
  }

  *find(length: number, text: boolean): Job<number> {
    const { memory, window, copies, source, extra } = this.workspace;
    const { words, bytes } = memory;
    // The copies are found in reverse order, so they fill their room from its end.
    const roomEnd = copies + 8 * length + COPY_BYTES;
    let first = roomEnd;
    const sourceRange = { start: source, length: this.#source.size };
    yield* findSmallest(memory, sourceRange, { start: window, length }, extra, text, (start, end, offset) => {
      first -= COPY_BYTES;
      words[(first + COPY_START) >> 2] = start;
      words[(first + COPY_END) >> 2] = end;
      words[(first + COPY_DIAGONAL) >> 2] = source + offset - start;
    });
    bytes.copyWithin(copies + COPY_BYTES, first, roomEnd);
    return copies + roomEnd - first;
  }
}
