import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { Effort } from "./levels";
import { loadSource } from "./load-source";
import type { Search } from "./search";
import { WindowMatcher } from "./window-matcher";
import { WINDOW_BYTES, type Workspace } from "./workspace";

/** Levels `fast` and `default`, with all of the source in memory. */
export class IndexedSearch implements Search {
  readonly workspace: Workspace;
  readonly windowBytes: number;
  readonly #source: Input;
  readonly #matcher: WindowMatcher;

  constructor(source: Input, targetSize: number, effort: Effort) {
    this.#source = source;
    this.windowBytes = Math.min(targetSize, WINDOW_BYTES);
    this.#matcher = new WindowMatcher(source, this.windowBytes, effort);
    this.workspace = this.#matcher.workspace;
  }

  prepare(text: boolean): Job {
    return loadSource(this.#source, this.workspace, text);
  }

  *find(length: number): Job<number> {
    yield length;
    return this.#matcher.find(length);
  }
}
