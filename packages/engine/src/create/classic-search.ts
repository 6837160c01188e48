import { DeltaError } from "@fossildelta/codec";
import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { type Kernel, kernelOf } from "../backend/kernel";
import { COPY_END } from "../kernel/copy-stack";
import { loadSource } from "./load-source";
import type { Search } from "./search";
import { memoryFor, Workspace } from "./workspace";

/** Both inputs, the table and the copies must fit the kernel's 2 GiB of addresses. */
const CLASSIC_LIMIT = 268435456;
/** This many bytes are searched between two chances to report progress or stop. */
const SLICE_BYTES = 65536;
/** Fossil does not search a source this short. */
export const UNSEARCHED_SOURCE = 16;

/** Level `classic`. Its matches reach anywhere, so the window is the whole target. */
export class ClassicSearch implements Search {
  readonly workspace: Workspace;
  readonly windowBytes: number;
  readonly #source: Input;

  constructor(source: Input, targetSize: number) {
    if (Math.max(source.size, targetSize) > CLASSIC_LIMIT) {
      const found = `found ${source.size} and ${targetSize} bytes`;
      throw new DeltaError(
        "TOO_LARGE",
        `Level "classic" takes up to 256 MiB each for source and target, ${found}. Use level "default".`,
      );
    }
    this.#source = source;
    this.windowBytes = targetSize;
    this.workspace = new Workspace(memoryFor(source), targetSize, source.size, source.size >> 1);
  }

  *prepare(text: boolean): Job {
    yield* loadSource(this.#source, this.workspace, text);
    if (this.#source.size > UNSEARCHED_SOURCE) this.#enter().indexClassicSource();
  }

  *find(length: number): Job<number> {
    const { memory, window, copies } = this.workspace;
    const end = window + length;
    let last = copies;
    memory.words[(copies + COPY_END) >> 2] = window;
    for (let from = window; from < end; from += SLICE_BYTES) {
      const to = Math.min(from + SLICE_BYTES, end);
      if (this.#source.size > UNSEARCHED_SOURCE) last = this.#enter().findClassicCopies(from, to, end, last);
      yield to - from;
    }
    return last;
  }

  #enter(): Kernel {
    const kernel = kernelOf(this.workspace.memory);
    kernel.selectClassicSource(this.workspace.source, this.#source.size, this.workspace.index);
    return kernel;
  }
}
