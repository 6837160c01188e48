import { type Input, passOn } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { DIGIT_BYTES } from "../backend/digit-tables";
import { type Kernel, kernelOf } from "../backend/kernel";
import { COLON, SEMICOLON } from "../kernel/syntax";
import { GATHERED_BYTES, type Workspace } from "./workspace";

/** Drives the kernel's writer over successive windows, and takes the delta out of work memory. */
export class DeltaOutput {
  readonly #workspace: Workspace;
  readonly #kernel: Kernel;
  #reached: number;
  #checksum = 0;

  constructor(workspace: Workspace, targetSize: number, text: boolean, priced: boolean) {
    this.#workspace = workspace;
    this.#kernel = kernelOf(workspace.memory);
    workspace.memory.bytes.set(DIGIT_BYTES);
    this.#reached = this.#kernel.beginDelta(workspace.output, targetSize | 0, +text, +priced);
  }

  /** Writes the copies up to `top`, for the window's `length` bytes, which stand at `offset` in the target. */
  write(offset: number, length: number, top: number, isLast: boolean, gapBytes: number): void {
    const workspace = this.#workspace;
    const { copies, source, window } = workspace;
    const end = window + length;
    this.#checksum = (this.#checksum + workspace.sumWindow(offset, length)) | 0;
    this.#reached = this.#kernel.writeWindow(
      this.#reached,
      copies,
      top,
      source,
      window,
      end,
      isLast ? end : 0,
      gapBytes,
    );
  }

  /**
   * Does `write` for a target of several windows. If an insert began in an earlier window, its first bytes are read
   * from the target again.
   */
  *writeNext(target: Input, offset: number, length: number, top: number): Job {
    const { memory, output } = this.#workspace;
    const isLast = offset + length === target.size;
    const backlog = this.#kernel.backlogBytes() >>> 0;
    const fits = this.#reached - output + backlog <= GATHERED_BYTES;
    this.write(offset, length, top, isLast, fits ? backlog : 0);
    const gap = this.#kernel.backlogGap();
    if (gap && fits) yield target.read(offset - backlog, backlog, memory.bytes, gap);
    else if (gap) {
      yield memory.bytes.slice(output, gap);
      yield* passOn(target, offset - backlog, offset);
      memory.bytes.copyWithin(output, gap, this.#reached);
      this.#reached -= gap - output;
    }
    // For a stream, output is passed on after every window. For a delta in memory it is gathered here, so that there
    // are fewer parts to join.
    if (!isLast && this.#reached - output > (target.bytes ? GATHERED_BYTES : 0)) yield this.#take();
  }

  writeEmptyInsert(): void {
    this.#reached = this.#kernel.writeInteger(this.#reached, 0, COLON);
  }

  /** Ends the delta, and returns the bytes not yet taken. */
  finish(): Uint8Array<ArrayBuffer> {
    this.#reached = this.#kernel.writeInteger(this.#reached, this.#checksum, SEMICOLON);
    return this.#take();
  }

  #take(): Uint8Array<ArrayBuffer> {
    const { memory, output } = this.#workspace;
    const bytes = memory.bytes.slice(output, this.#reached);
    this.#reached = output;
    return bytes;
  }
}
