import { DeltaError } from "@fossildelta/codec";
import { leaveKernel } from "../backend/kernel";
import { type Input, type Job, MAX_SIZE } from "../job";
import { COPY_BYTES } from "../kernel/copy-stack";
import { ClassicSearch, UNSEARCHED_SOURCE } from "./classic-search";
import { IndexedSearch } from "./indexed-search";
import { EFFORTS, type Level } from "./levels";
import type { Search } from "./search";
import { SegmentWriter } from "./segment-writer";

export function checkSize(size: number, name: string): void {
  if (size > MAX_SIZE) {
    throw new DeltaError(
      "TOO_LARGE",
      `The ${name} has ${size} bytes; the format's limit is 4 GiB - 1. Split it into parts.`,
    );
  }
}

function chooseSearch(source: Input, target: Input, level: Level): Search {
  checkSize(source.size, "source");
  checkSize(target.size, "target");
  if (level === "classic") return new ClassicSearch(source, target.size);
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
  const { machine, window } = workspace;
  try {
    yield* search.prepare(text);
    const segments = new SegmentWriter(workspace, target, text);
    let checksum = 0;
    for (let offset = 0; offset < target.size; ) {
      let length = Math.min(search.windowBytes, target.size - offset);
      yield target.read(offset, length, machine.bytes, window);
      if (text) length = workspace.textLength(window, length, offset, target.size, "target");
      checksum = (checksum + workspace.sumWindow(offset, length)) | 0;
      const last = search.find(offset, length);
      segments.beginWindow(offset, length);
      for (
        let next = segments.write(workspace.copies + COPY_BYTES, last);
        next;
        next = segments.write(next, last)
      ) {
        yield* segments.writeBacklog();
      }
      offset += length;
      if (offset < target.size) yield segments.writer.take();
      yield length;
    }
    // Fossil inserts the whole target after so short a source, even an empty one.
    if (level === "classic" && target.size === 0 && source.size <= UNSEARCHED_SOURCE)
      segments.writer.beginInsert(0);
    return segments.writer.finish(checksum >>> 0);
  } finally {
    leaveKernel(machine);
  }
}
