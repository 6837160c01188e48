import type { Input } from "@fossildelta/runtime/jobs/input";
import { type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import { type Kernel, kernelOf } from "../backend/kernel";
import { ANCHOR_BITS } from "../kernel/anchors";
import { LONG_KEY } from "../kernel/source-index";
import { Excerpt, GAP_BYTES, type Range } from "./excerpt";
import type { Effort } from "./levels";
import type { Search } from "./search";
import { tableBytesFor, WindowMatcher } from "./window-matcher";
import { memoryFor, WINDOW_BYTES, Workspace } from "./workspace";

/** This many bytes are read on both sides of each range that the anchors point to, in case an edit has shifted it. */
const SLACK = 64;
/** The largest excerpt. Each byte of a window brings in at most three bytes of the source, and six more of slack. */
const EXCERPT_BYTES = 9 * WINDOW_BYTES + GAP_BYTES;
/** Nearly all offsets in so large a source have five digits or more. */
const LOWEST_OFFSET = 16777216;

/**
 * Levels `fast` and `default` for a source too large to hold. Anchors over all of it say where each part of a
 * window lies. Those parts are read into an excerpt, on which the usual matcher runs.
 */
export class ExcerptSearch implements Search {
  readonly workspace: Workspace;
  readonly windowBytes: number = WINDOW_BYTES;
  readonly #source: Input;
  readonly #matcher: WindowMatcher;
  readonly #stride: number;
  readonly #anchorCount: number;
  readonly #bucketBits: number;
  /** The source offset at which the next window most likely begins. */
  #resumeAt = 0;

  constructor(source: Input, effort: Effort) {
    this.#source = source;
    // The stride is an odd multiple of the key's length. Otherwise all anchors could fall in the same column of records
    // whose width is a power of two.
    this.#stride =
      LONG_KEY * (Math.max(effort.strideBits, Math.ceil(source.size / LONG_KEY / 2 ** ANCHOR_BITS)) | 1);
    this.#anchorCount = Math.floor((source.size - LONG_KEY) / this.#stride) + 1;
    this.#bucketBits = 32 - Math.clz32(this.#anchorCount / 3);
    const tableBytes = tableBytesFor(EXCERPT_BYTES, effort);
    const anchorBytes = (16 << this.#bucketBits) + 4 * this.#anchorCount;
    this.workspace = new Workspace(memoryFor(source), WINDOW_BYTES, EXCERPT_BYTES, tableBytes, anchorBytes);
    this.#matcher = new WindowMatcher(this.workspace, effort);
  }

  *prepare(text: boolean): Job {
    const source = this.#source;
    const workspace = this.workspace;
    workspace.memory.bytes.fill(0, workspace.extra, workspace.extra + (16 << this.#bucketBits));
    const piece = PIECE_BYTES - (PIECE_BYTES % this.#stride);
    // Each piece is read from `checked` on, which is just before its start if that cuts a character.
    for (let offset = 0, checked = 0; offset < source.size; offset += piece) {
      const end = Math.min(offset + piece, source.size);
      yield source.read(checked, end - checked, workspace.memory.bytes, workspace.source);
      this.#enter().addAnchors(workspace.source + offset - checked, end - offset, offset / this.#stride);
      checked = text
        ? checked + workspace.textLength(workspace.source, end - checked, checked, source.size, "source")
        : end;
      yield end - offset;
    }
  }

  *find(length: number): Job<number> {
    const excerpt = new Excerpt(this.#likelyRanges(length));
    yield* excerpt.load(this.#source, this.workspace);
    yield length;
    this.#matcher.changeSource(excerpt.size, excerpt.placeOf(this.#resumeAt), LOWEST_OFFSET);
    const top = this.#matcher.find(length);
    this.#resumeAt = Math.min(excerpt.offsetOf(this.#matcher.resumeAt), this.#source.size);
    return excerpt.translate(this.workspace, top);
  }

  /**
   * The ranges of the source in which the window's bytes most likely lie. One continues the previous window. Each run
   * of anchors adds one on its own diagonal, which reaches from the run before it to the run after it.
   */
  #likelyRanges(length: number): Range[] {
    const { memory, window, copies: runs } = this.workspace;
    const word = (address: number): number => memory.words[address >> 2];
    const runsEnd = this.#enter().findAnchors(window, length, runs);
    const ranges: Range[] = [];
    const add = (diagonal: number, from: number, to: number): void => {
      ranges.push([Math.max(diagonal + from - SLACK, 0), Math.min(diagonal + to + SLACK, this.#source.size)]);
    };
    let diagonal = this.#resumeAt;
    let from = 0;
    add(diagonal, 0, length);
    for (let run = runs; run < runsEnd; run += 12) {
      add(diagonal, from, word(run));
      diagonal = word(run + 8) * this.#stride - word(run);
      from = run === runs ? 0 : word(run - 8);
    }
    add(diagonal, from, length);
    return ranges;
  }

  #enter(): Kernel {
    const kernel = kernelOf(this.workspace.memory);
    kernel.selectAnchors(this.workspace.extra, this.#bucketBits, this.#anchorCount, this.#stride);
    return kernel;
  }
}
