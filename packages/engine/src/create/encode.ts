import { checkSize, type Input, MemoryInput } from "@fossildelta/runtime/jobs/input";
import { type Job, runToEnd } from "@fossildelta/runtime/jobs/job";
import { releaseMemory } from "@fossildelta/runtime/memory/work-memory";
import { ClassicSearch, UNSEARCHED_SOURCE } from "./classic-search";
import { DeltaOutput } from "./delta-output";
import { ExcerptSearch } from "./excerpt-search";
import { IndexedSearch } from "./indexed-search";
import { EFFORTS, type Level } from "./levels";
import type { Search } from "./search";
import { SmallestSearch } from "./smallest-search";
import { WindowMatcher } from "./window-matcher";
import { WINDOW_BYTES } from "./workspace";

/** The largest source that is held whole. With its index and Node's own share, it stays within 512 MiB. */
const HELD_SOURCE = 192 << 20;

function chooseSearch(source: Input, target: Input, level: Level): Search {
  checkSize(source.size, "source");
  checkSize(target.size, "target");
  if (level === "classic") return new ClassicSearch(source, target.size);
  if (level === "max") return new SmallestSearch(source, target.size);
  if (source.size > HELD_SOURCE) return new ExcerptSearch(source, EFFORTS[level]);
  return new IndexedSearch(source, target.size, EFFORTS[level]);
}

/** Makes a delta, one window of the target at a time. Yields its first bytes and returns the rest. */
export function* encode(
  source: Input,
  target: Input,
  level: Level,
  text: boolean,
): Job<Uint8Array<ArrayBuffer>> {
  const search = chooseSearch(source, target, level);
  const { workspace } = search;
  const { memory, window } = workspace;
  try {
    yield* search.prepare(text);
    const output = new DeltaOutput(workspace, target.size, text, level === "max");
    for (let offset = 0; offset < target.size; ) {
      let length = Math.min(search.windowBytes, target.size - offset);
      yield target.read(offset, length, memory.bytes, window);
      if (text) length = workspace.textLength(window, length, offset, target.size, "target");
      yield* output.writeNext(target, offset, length, yield* search.find(length, text));
      offset += length;
    }
    // Fossil inserts the whole target after so short a source, even an empty one.
    if (level === "classic" && target.size === 0 && source.size <= UNSEARCHED_SOURCE)
      output.writeEmptyInsert();
    return output.finish();
  } finally {
    releaseMemory(memory);
  }
}

/** `encode` for bytes in memory. One window goes without the generators, which would double a message's time. */
export function encodeBytes(
  source: Uint8Array,
  target: Uint8Array,
  level: Level,
  text: boolean,
): Uint8Array<ArrayBuffer> {
  const sourceInput = new MemoryInput(source);
  const targetInput = new MemoryInput(target);
  const { size } = targetInput;
  if (level === "max" || level === "classic" || Math.max(sourceInput.size, size) > WINDOW_BYTES) {
    return runToEnd(encode(sourceInput, targetInput, level, text));
  }
  const matcher = new WindowMatcher(sourceInput, size, EFFORTS[level]);
  const { workspace } = matcher;
  try {
    workspace.memory.bytes.set(source, workspace.source);
    workspace.memory.bytes.set(target, workspace.window);
    if (text) {
      workspace.textLength(workspace.source, sourceInput.size, 0, sourceInput.size, "source");
      workspace.textLength(workspace.window, size, 0, size, "target");
    }
    const output = new DeltaOutput(workspace, size, text, false);
    output.write(0, size, matcher.find(size), true, 0);
    return output.finish();
  } finally {
    releaseMemory(workspace.memory);
  }
}
