import { DeltaError } from "@fossildelta/codec";
import { enterKernel } from "../backend/kernel";
import type { Input, Job } from "../job";
import { loadSource } from "./load-source";
import type { Search } from "./search";
import { Workspace } from "./workspace";

/** Both inputs, the table and the copies must fit the kernel's 2 GiB of addresses. */
const CLASSIC_LIMIT = 2 ** 28;
/** Fossil does not search a source this short. */
export const UNSEARCHED_SOURCE = 16;

/** Level `classic`. Its matches reach anywhere, so the window is the whole target. */
export class ClassicSearch implements Search {
  readonly workspace: Workspace;
  readonly windowBytes: number;
  private readonly source: Input;

  constructor(source: Input, targetSize: number) {
    if (Math.max(source.size, targetSize) > CLASSIC_LIMIT) {
      const found = `found ${source.size} and ${targetSize} bytes`;
      throw new DeltaError(
        "TOO_LARGE",
        `Level "classic" takes up to 256 MiB each for source and target, ${found}. Use level "default".`,
      );
    }
    this.source = source;
    this.windowBytes = targetSize;
    this.workspace = new Workspace(targetSize, source.size, source.size >> 1);
  }

  prepare(text: boolean): Job {
    return loadSource(this.source, this.workspace, text);
  }

  find(_offset: number, length: number): number {
    const { machine, window, copies, source, index } = this.workspace;
    if (this.source.size <= UNSEARCHED_SOURCE) return copies;
    return enterKernel(machine).findClassicCopies(source, this.source.size, index, window, length, copies);
  }
}
