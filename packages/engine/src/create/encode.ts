import { checkSize, type Input, MemoryInput } from "@fossildelta/runtime/jobs/input";
import { type Job, runToEnd } from "@fossildelta/runtime/jobs/job";
import { releaseMemory } from "@fossildelta/runtime/memory/work-memory";
import { ClassicSearch, UNSEARCHED_SOURCE } from "./classic-search";
import { DeltaOutput } from "./delta-output";
import { ExcerptSearch } from "./excerpt-search";
import { HELD_SOURCE, IndexedSearch, matcherFor } from "./indexed-search";
import { EFFORTS, type Level } from "./levels";
import type { Search } from "./search";
import { SmallestSearch } from "./smallest-search";
import type { WindowMatcher } from "./window-matcher";
import { WINDOW_BYTES } from "./workspace";

function chooseSearch(source: Input, target: Input, level: Level): Search {
  checkSize(source.size, "source");
  checkSize(target.size, "target");
  if (level === "classic") return new ClassicSearch(source, target.size);
  if (level === "max") return new SmallestSearch(source, target.size);
  if (source.size > HELD_SOURCE) return new ExcerptSearch(source, EFFORTS[level]);
  return new IndexedSearch(matcherFor(source, target.size, EFFORTS[level]), source);
}

/** Writes a delta, one window of the target at a time. Yields its first bytes and returns the output to finish. */
function* writeWindows(search: Search, target: Input, text: boolean, priced: boolean): Job<DeltaOutput> {
  const { workspace } = search;
  const { memory, window } = workspace;
  yield* search.prepare(text);
  const output = new DeltaOutput(workspace, target.size, text, priced);
  for (let offset = 0; offset < target.size; ) {
    let length = Math.min(search.windowBytes, target.size - offset);
    yield target.read(offset, length, memory.bytes, window);
    if (text) length = workspace.textLength(window, length, offset, target.size, "target");
    yield* output.writeNext(target, offset, length, yield* search.find(length, text));
    offset += length;
  }
  return output;
}

/** Makes a delta. Yields its first bytes and returns the rest. */
export function* encode(
  source: Input,
  target: Input,
  level: Level,
  text: boolean,
): Job<Uint8Array<ArrayBuffer>> {
  const search = chooseSearch(source, target, level);
  try {
    const output = yield* writeWindows(search, target, text, level === "max");
    // With a source this short, Fossil writes the whole target as one insert, even if the target is empty.
    if (level === "classic" && target.size === 0 && source.size <= UNSEARCHED_SOURCE)
      output.writeEmptyInsert();
    return output.finish();
  } finally {
    releaseMemory(search.workspace.memory);
  }
}

function* encodeWindows(matcher: WindowMatcher, target: Input, text: boolean): Job<Uint8Array<ArrayBuffer>> {
  checkSize(target.size, "target");
  return (yield* writeWindows(new IndexedSearch(matcher), target, text, false)).finish();
}

/**
 * Makes a delta from the source that `matcher` holds. A target that fits in one window bypasses the generators, which
 * would double the time for a small message.
 */
export function encodeFrom(
  matcher: WindowMatcher,
  target: Uint8Array,
  text: boolean,
): Uint8Array<ArrayBuffer> {
  const { workspace } = matcher;
  const size = target.length;
  if (size > WINDOW_BYTES) return runToEnd(encodeWindows(matcher, new MemoryInput(target), text));
  workspace.memory.bytes.set(target, workspace.window);
  if (text) workspace.textLength(workspace.window, size, 0, size, "target");
  const output = new DeltaOutput(workspace, size, text, false);
  output.write(0, size, matcher.find(size), true, 0);
  return output.finish();
}

/** `encode` for bytes in memory. */
export function encodeBytes(
  source: Uint8Array,
  target: Uint8Array,
  level: Level,
  text: boolean,
): Uint8Array<ArrayBuffer> {
  const input = new MemoryInput(source);
  const { size } = input;
  if (level === "max" || level === "classic" || size > HELD_SOURCE) {
    return runToEnd(encode(input, new MemoryInput(target), level, text));
  }
  const matcher = matcherFor(input, target.length, EFFORTS[level]);
  const { workspace } = matcher;
  try {
    workspace.memory.bytes.set(source, workspace.source);
    if (text) workspace.textLength(workspace.source, size, 0, size, "source");
    return encodeFrom(matcher, target, text);
  } finally {
    releaseMemory(workspace.memory);
  }
}
