import { DeltaReader } from "@fossildelta/codec";
import type { Input } from "@fossildelta/runtime/jobs/input";
import { isOutput, type Job, PIECE_BYTES, type Progress } from "@fossildelta/runtime/jobs/job";
import { after, lendMemory, releaseMemory, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { checkTargetSize } from "@fossildelta/runtime/target-limit";
import { type Builder, builderOf } from "../backend/builder";
import { DIGIT_VALUES, FIRST_FREE } from "../backend/digit-tables";
import { skipSegments } from "./hand-over";
import { type ApplyRules, checkChecksum, rejectSource } from "./rules";
import { SourceCache } from "./source-cache";

/** Work memory holds the piece of the target that is being built, then a chunk of the delta, then the cache. */
const PIECE = FIRST_FREE;
const PIECE_END = PIECE + PIECE_BYTES;
const CHUNK = /* @__PURE__ */ after(PIECE, PIECE_BYTES);
/** The builder's integers have five digits at most. */
const BUILDER_LIMIT = 1073741824;

/** Builds a target piece by piece. The fast builder handles the plain segments, and the reader handles the rest. */
class PieceBuilder {
  readonly reader = new DeltaReader();
  readonly memory: WorkMemory;
  readonly #builder: Builder;
  readonly #cache: SourceCache;
  readonly #rules: ApplyRules;
  readonly #progress: Progress;
  readonly #sourceSize: number;
  #reached = PIECE;
  #checksum = 0;
  /** The furthest end of a copy past the source's, and where that copy stands in the delta. */
  #needed: number;
  #strayOffset = 0;

  constructor(source: Input, rules: ApplyRules, progress: Progress) {
    const pages = after(CHUNK, PIECE_BYTES);
    this.memory = lendMemory(after(pages, SourceCache.bytesFor(source)));
    this.memory.bytes.set(DIGIT_VALUES);
    this.#builder = builderOf(this.memory);
    this.#cache = new SourceCache(source, this.memory.bytes, pages);
    this.#rules = rules;
    this.#progress = progress;
    this.#sourceSize = source.size;
    this.#needed = source.size;
  }

  /** Carries out the segments in the next chunk of the delta, which has at most `PIECE_BYTES`. */
  *drain(chunk: Uint8Array): Job {
    const reader = this.reader;
    const cache = this.#cache;
    const builder = this.#builder;
    const { bytes } = this.memory;
    reader.push(chunk);
    bytes.set(chunk, CHUNK);
    for (let token = reader.next(); token !== "more" && token !== "end"; token = reader.next()) {
      if (token === "header") {
        checkTargetSize(reader.targetSize, this.#rules.maxTargetSize);
        this.#progress.total = reader.targetSize;
      } else if (token === "copy" && reader.sourceOffset + reader.length > this.#needed) {
        this.#needed = reader.sourceOffset + reader.length;
        this.#strayOffset = reader.deltaOffset;
      }
      // After a stray copy the delta is only read, since damage further on would be the better explanation.
      if (this.#strayOffset) continue;
      for (let done = 0; done < reader.length; ) {
        if (this.#reached === PIECE_END) yield this.#takePiece();
        let length = Math.min(reader.length - done, PIECE_END - this.#reached);
        let from = CHUNK + reader.literalOffset + done;
        if (token === "copy") {
          const offset = reader.sourceOffset + done;
          if (!cache.holds(offset)) yield cache.load(offset, reader.length - done);
          length = Math.min(length, cache.roomAt(offset));
          from = cache.addressOf(offset);
        }
        bytes.copyWithin(this.#reached, from, from + length);
        this.#reached += length;
        done += length;
      }
      const first = this.#selectRest(chunk.length);
      let built = 0;
      for (let reached = Infinity; reached > PIECE_END; ) {
        reached = builder.build(this.#reached, PIECE_END);
        built += Math.min(reached, PIECE_END) - this.#reached;
        this.#reached = Math.min(reached, PIECE_END);
        if (reached > PIECE_END) yield this.#takePiece();
      }
      skipSegments(reader, builder.nextSegment() - first, built);
    }
  }

  /** Gives the builder what follows the reader's last token in the chunk, and returns its address. */
  #selectRest(chunkBytes: number): number {
    const { reader } = this;
    const { runStart, runEnd } = this.#cache;
    const first = CHUNK + skipSegments(reader, 0, 0);
    this.#builder.selectSegments(
      first,
      CHUNK + chunkBytes,
      Math.min(reader.targetSize - reader.targetOffset - reader.length, BUILDER_LIMIT),
      this.#cache.addressOf(runStart) - runStart,
      Math.min(runStart, BUILDER_LIMIT),
      Math.min(runEnd, BUILDER_LIMIT),
    );
    return first;
  }

  /** The last piece, once all has been checked. */
  finish(): Uint8Array {
    if (this.#strayOffset) rejectSource(this.#needed, this.#sourceSize, this.#strayOffset);
    const piece = this.#takePiece();
    if (this.#rules.verifyChecksum) checkChecksum(this.reader, this.#checksum);
    return piece;
  }

  #takePiece(): Uint8Array {
    const piece = this.memory.bytes.subarray(PIECE, this.#reached);
    this.#checksum = (this.#checksum + this.#builder.sumWords(PIECE, this.#reached)) | 0;
    this.#progress.done += piece.length;
    this.#reached = PIECE;
    return piece;
  }
}

/**
 * Applies the delta that another job puts out, in bounded memory, and counts the target's bytes in `progress`.
 * The target's last piece, which may be empty, comes only if the checksum holds.
 */
export function* applyInPieces(source: Input, delta: Job, rules: ApplyRules, progress: Progress): Job {
  const builder = new PieceBuilder(source, rules, progress);
  try {
    for (const step of delta) {
      for (let offset = 0; isOutput(step) && offset < step.length; offset += PIECE_BYTES)
        yield* builder.drain(step.subarray(offset, offset + PIECE_BYTES));
      yield isOutput(step) ? undefined : step;
    }
    builder.reader.end();
    builder.reader.next();
    yield builder.finish();
  } finally {
    releaseMemory(builder.memory);
  }
}
