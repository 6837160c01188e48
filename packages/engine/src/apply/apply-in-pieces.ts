import { DeltaReader } from "@fossildelta/codec";
import { copyBytes } from "@fossildelta/runtime/copy-bytes";
import type { Input } from "@fossildelta/runtime/jobs/input";
import { isOutput, type Job, PIECE_BYTES, type Progress } from "@fossildelta/runtime/jobs/job";
import { after, lendMemory, releaseMemory, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { checkTargetSize } from "@fossildelta/runtime/target-limit";
import { type Copier, copierOf } from "../backend/copier";
import { type ApplyRules, checkChecksum, rejectSource } from "./rules";
import { SourceCache } from "./source-cache";

/** Builds a target piece by piece, at the start of work memory. */
class PieceBuilder {
  readonly reader = new DeltaReader();
  readonly memory: WorkMemory;
  readonly #copier: Copier;
  readonly #cache: SourceCache;
  readonly #rules: ApplyRules;
  readonly #progress: Progress;
  readonly #sourceSize: number;
  #filled = 0;
  #checksum = 0;
  /** The furthest end of a copy past the source's, and where that copy stands in the delta. */
  #needed: number;
  #strayOffset = 0;

  constructor(source: Input, rules: ApplyRules, progress: Progress) {
    const pages = after(0, PIECE_BYTES);
    this.memory = lendMemory(after(pages, SourceCache.bytesFor(source)));
    this.#copier = copierOf(this.memory);
    this.#cache = new SourceCache(source, this.memory.bytes, pages);
    this.#rules = rules;
    this.#progress = progress;
    this.#sourceSize = source.size;
    this.#needed = source.size;
  }

  /** Carries out the segments in the chunk that the reader has just been given. */
  *drain(chunk: Uint8Array): Job {
    const reader = this.reader;
    const cache = this.#cache;
    for (let token = reader.next(); token !== "more" && token !== "end"; token = reader.next()) {
      if (token === "header") {
        checkTargetSize(reader.targetSize, this.#rules.maxTargetSize);
        this.#progress.total = reader.targetSize;
      } else if (token === "copy" && reader.sourceOffset + reader.length > this.#needed) {
        this.#needed = reader.sourceOffset + reader.length;
        this.#strayOffset = reader.deltaOffset;
      }
      // After a stray copy the delta is only read, since damage further on would be the better explanation.
      for (let done = 0; done < reader.length && !this.#strayOffset; ) {
        if (this.#filled === PIECE_BYTES) yield this.#takePiece();
        let length = Math.min(reader.length - done, PIECE_BYTES - this.#filled);
        if (token === "copy") {
          const offset = reader.sourceOffset + done;
          if (!cache.holds(offset)) yield cache.load(offset, reader.length - done);
          length = Math.min(length, cache.roomAt(offset));
          this.#copier.move(this.#filled, cache.addressOf(offset), length);
        } else copyBytes(chunk, reader.literalOffset + done, length, this.memory.bytes, this.#filled);
        this.#filled += length;
        done += length;
      }
    }
  }

  /** The last piece, once all has been checked. */
  finish(): Uint8Array {
    if (this.#strayOffset) rejectSource(this.#needed, this.#sourceSize, this.#strayOffset);
    const piece = this.#takePiece();
    if (this.#rules.verifyChecksum) checkChecksum(this.reader, this.#checksum);
    return piece;
  }

  #takePiece(): Uint8Array {
    const piece = this.memory.bytes.subarray(0, this.#filled);
    this.#checksum = (this.#checksum + this.#copier.sum(0, this.#filled)) | 0;
    this.#progress.done += this.#filled;
    this.#filled = 0;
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
      if (isOutput(step)) {
        builder.reader.push(step);
        yield* builder.drain(step);
      }
      yield isOutput(step) ? undefined : step;
    }
    builder.reader.end();
    builder.reader.next();
    yield builder.finish();
  } finally {
    releaseMemory(builder.memory);
  }
}
