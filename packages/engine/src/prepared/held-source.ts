import { acquireMemory, after, releaseMemory } from "@fossildelta/runtime/memory/work-memory";
import { kernelOf } from "../backend/kernel";
import type { Effort } from "../create/levels";
import { tableBytesFor, WindowMatcher } from "../create/window-matcher";
import { WINDOW_BYTES, Workspace } from "../create/workspace";
import { INDEX_HEAD, SPARSE } from "../kernel/source-index";
import { generation, joinShelf, leaveShelf, reserve, shelfMemory } from "./shelf";

/** A larger source has a work memory of its own. */
const SHELVED_SOURCE = 2097152;

/** Keeps a source and its index in work memory. */
export class HeldSource {
  readonly #size: number;
  readonly #effort: Effort;
  readonly #tableBytes: number;
  /**
   * For a source on the shelf: a copy of it and of its first table, to restore them after the shelf has been reused.
   */
  readonly #spare: Uint8Array | undefined;
  #generation = 0;
  #matcher: WindowMatcher;

  constructor(source: Uint8Array, effort: Effort) {
    const size = source.length;
    this.#size = size;
    this.#effort = effort;
    this.#tableBytes = tableBytesFor(size, effort);
    this.#matcher = this.#place();
    const { memory, source: start, index } = this.#matcher.workspace;
    memory.bytes.set(source, start);
    this.#matcher.changeSource(size, 0, 0);
    kernelOf(memory).useShortKeys(SPARSE);
    if (size > SHELVED_SOURCE) return;
    this.#spare = memory.bytes.slice(start, index + INDEX_HEAD + this.#tableBytes / 4);
    joinShelf();
  }

  /** A matcher whose workspace holds the source, until another source is used. */
  matcher(): WindowMatcher {
    if (this.#spare && this.#generation !== generation) {
      this.#matcher = this.#place();
      const { memory, source } = this.#matcher.workspace;
      memory.bytes.set(this.#spare, source);
    }
    return this.#matcher;
  }

  release(): void {
    if (this.#spare) leaveShelf();
    else releaseMemory(this.#matcher.workspace.memory);
  }

  #place(): WindowMatcher {
    const isShelved = this.#size <= SHELVED_SOURCE;
    const skipped = isShelved ? reserve(after(after(INDEX_HEAD, this.#size), this.#tableBytes)) : 0;
    const obtain = isShelved ? shelfMemory : acquireMemory;
    this.#generation = generation;
    return new WindowMatcher(
      new Workspace(obtain, WINDOW_BYTES, this.#size, this.#tableBytes, 0, skipped),
      this.#effort,
    );
  }
}
