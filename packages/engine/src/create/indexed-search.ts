import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import type { Effort } from "./levels";
import { loadSource } from "./load-source";
import type { Search } from "./search";
import { tableBytesFor, WindowMatcher } from "./window-matcher";
import { memoryFor, WINDOW_BYTES, Workspace } from "./workspace";

/** The largest source that is held whole. With its index and Node's own share, it stays within 512 MiB. */
export const HELD_SOURCE = 201326592;

/** A matcher with room for all of `source`, which is yet to be loaded. */
export function matcherFor(source: Input, targetSize: number, effort: Effort): WindowMatcher {
  const { size } = source;
  const windowBytes = Math.min(targetSize, WINDOW_BYTES);
  const matcher = new WindowMatcher(
    new Workspace(memoryFor(source), windowBytes, size, tableBytesFor(size, effort)),
    effort,
  );
  matcher.changeSource(size, 0, 0);
  return matcher;
}

/** Levels `fast` and `default`, with all of the source in memory. Omit `source` if the workspace holds it already. */
export class IndexedSearch implements Search {
  readonly workspace: Workspace;
  readonly windowBytes: number = WINDOW_BYTES;
  readonly #matcher: WindowMatcher;
  readonly #source: Input | undefined;

  constructor(matcher: WindowMatcher, source?: Input) {
    this.workspace = matcher.workspace;
    this.#matcher = matcher;
    this.#source = source;
  }

  *prepare(text: boolean): Job {
    if (this.#source) yield* loadSource(this.#source, this.workspace, text);
  }

  *find(length: number): Job<number> {
    yield length;
    return this.#matcher.find(length);
  }
}
