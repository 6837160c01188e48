import { DeltaWriter, digitCount } from "@fossildelta/codec";
import { type Input, passOn } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { isContinuationByte } from "@fossildelta/runtime/text/utf8";
import { COPY_BYTES, COPY_DIAGONAL, COPY_END, COPY_START } from "../kernel/copy-stack";
import type { Workspace } from "./workspace";

/** No copy and insert head together cost more. */
const ALWAYS_PAYS = 21;

/**
 * Turns the copies of each window into segments: it fits them to characters, joins them across windows
 * and inserts what lies between them. Each copy it keeps pays for itself and for the head of the insert
 * before it, which is why a delta is at most 21 bytes longer than its target.
 */
export class SegmentWriter {
  readonly writer: DeltaWriter;
  readonly #workspace: Workspace;
  readonly #target: Input;
  readonly #text: boolean;
  readonly #surelyPays: number;
  /** Target offset minus address, for the bytes in the window. */
  #shift = 0;
  #windowEnd = 0;
  /** The end in the target of the last copy. That copy is held back, as the next may continue it. */
  #covered = 0;
  #heldOffset = 0;
  #heldLength = 0;
  /** Where the insert ends that `write` stopped at. */
  #insertEnd = 0;

  /** `priced` says that the copies are known to give a smallest delta, so that none is left out. */
  constructor(workspace: Workspace, target: Input, text: boolean, priced: boolean) {
    this.writer = new DeltaWriter(target.size);
    this.#workspace = workspace;
    this.#target = target;
    this.#text = text;
    this.#surelyPays = priced ? 0 : ALWAYS_PAYS;
  }

  /** Begins on the window's `length` bytes, which stand at `offset` in the target. Returns what `write` does. */
  writeWindow(offset: number, length: number, last: number): number {
    this.#shift = offset - this.#workspace.window;
    this.#windowEnd = this.#workspace.window + length;
    return this.write(this.#workspace.copies + COPY_BYTES, last);
  }

  /**
   * Writes the copies at the addresses from `first` to `last`, and after the last window the rest.
   * Returns 0, or, if an insert starts before the window, the address to go on from after `writeBacklog`.
   */
  write(first: number, last: number): number {
    const { bytes, words } = this.#workspace.memory;
    for (let copy = first; copy <= last; copy += COPY_BYTES) {
      let start = words[(copy + COPY_START) >> 2];
      let end = words[(copy + COPY_END) >> 2];
      if (this.#text) {
        while (start < end && isContinuationByte(bytes[start])) start++;
        while (end > start && end < this.#windowEnd && isContinuationByte(bytes[end])) end--;
      }
      const sourceOffset = (start + words[(copy + COPY_DIAGONAL) >> 2] - this.#workspace.source) >>> 0;
      if (!this.#writeCopy(start + this.#shift, end - start, sourceOffset)) return copy;
    }
    if (this.#windowEnd + this.#shift < this.#target.size) return 0;
    return this.#insertUpTo(this.#target.size) ? 0 : last + COPY_BYTES;
  }

  /** Writes an insert that began in an earlier window, when its length was not known, by reading it again. */
  *writeBacklog(): Job {
    yield this.writer.takeUpToInsert(this.#insertEnd - this.#covered);
    yield* passOn(this.#target, this.#covered, this.#insertEnd);
    this.#covered = this.#insertEnd;
  }

  #writeCopy(start: number, length: number, sourceOffset: number): boolean {
    if (
      start !== this.#covered ||
      this.#heldLength === 0 ||
      sourceOffset !== this.#heldOffset + this.#heldLength
    ) {
      if (length < this.#surelyPays && !this.#pays(start, length, sourceOffset)) return true;
      if (!this.#insertUpTo(start)) return false;
      this.#heldOffset = sourceOffset;
    }
    this.#heldLength += length;
    this.#covered = start + length;
    return true;
  }

  #pays(start: number, length: number, sourceOffset: number): boolean {
    const opensInsert = start > this.#covered && start + length < this.#target.size;
    return length >= 3 + digitCount(sourceOffset) + (opensInsert ? digitCount(start - this.#covered) + 1 : 0);
  }

  /** Writes the held copy and an insert up to `end`. Returns false if the insert starts before the window. */
  #insertUpTo(end: number): boolean {
    if (this.#heldLength > 0) this.writer.copy(this.#heldOffset, this.#heldLength);
    this.#heldLength = 0;
    this.#insertEnd = end;
    if (end === this.#covered) return true;
    if (this.#covered - this.#shift < this.#workspace.window) return false;
    this.writer.insert(this.#workspace.memory.bytes, this.#covered - this.#shift, end - this.#shift);
    this.#covered = end;
    return true;
  }
}
