import type { Input } from "@fossildelta/runtime/jobs/input";
import { type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import { after, lendMemory, releaseMemory, type WorkMemory } from "@fossildelta/runtime/memory/work-memory";
import { readBlock } from "../format/blocks";
import { check, type PayloadReader } from "../format/payload-reader";
import {
  forEachWindow,
  MAX_TABLE_BYTES,
  MAX_WINDOW,
  STORED,
  tableBytes,
  type Window,
} from "../format/window";
import { CODED, DATA, MAX_CODED, MAX_SEGMENTS, SEGMENT_BYTES } from "../kernel/layout";
import { beginContent, boundsOf, load, type Model, SLICE_BYTES, startModel } from "../model";

/** The range decoder may read this many bytes past the end of a block. It takes them to be zeros. */
const SLACK_BYTES = 4;

function placesAfter(
  targetEnd: number,
  segmentCount: number,
): { segments: number; tables: number; trueOffset: number } {
  const segments = after(targetEnd, 0);
  return { segments, tables: after(segments, segmentCount * SEGMENT_BYTES), trueOffset: 0 };
}

/** One memory serves all windows. If there may be several, it has room for the largest that the format allows. */
function memoryFor(window: Window, isAlone: boolean): WorkMemory {
  return lendMemory(
    isAlone
      ? placesAfter(boundsOf(window).targetEnd, window.segmentCount).tables + tableBytes(window)
      : placesAfter(DATA + MAX_WINDOW, MAX_SEGMENTS).tables + MAX_TABLE_BYTES,
  );
}

/** Reads a block's coded bytes. Returns how many of them the decoder may use. */
function* openBlock(
  reader: PayloadReader,
  memory: WorkMemory,
  model: Model,
  length = MAX_CODED + 1,
): Job<number> {
  check(length <= MAX_CODED);
  yield* reader.read(memory.bytes.subarray(CODED, CODED + length));
  model.openBlock(length);
  return length + SLACK_BYTES;
}

function* decodeSegments(reader: PayloadReader, memory: WorkMemory, model: Model, window: Window): Job {
  const total = window.segmentCount;
  for (let count = 0; count < total; ) {
    const { left, codedLength } = yield* readBlock(reader, total - count);
    const codedLimit = yield* openBlock(reader, memory, model, codedLength);
    while (count < total - left) {
      const next = Math.min(count + 1024, total - left);
      check(model.codeSegments(next, codedLimit) === next);
      count = next;
      yield;
    }
  }
  check(model.segmentsEnd() === boundsOf(window).targetEnd);
  beginContent(model, window);
}

function* passStored(reader: PayloadReader, bytes: Uint8Array): Job {
  for (let done = 0; done < bytes.length; done += PIECE_BYTES) {
    const piece = bytes.subarray(done, done + PIECE_BYTES);
    yield* reader.read(piece);
    yield piece;
  }
}

function* decodeWindow(reader: PayloadReader, memory: WorkMemory, window: Window): Job {
  const { targetStart, targetEnd } = boundsOf(window);
  if (window.model === STORED)
    return yield* passStored(reader, memory.bytes.subarray(targetStart, targetEnd));
  const model = startModel(memory, window, placesAfter(targetEnd, window.segmentCount));
  yield* decodeSegments(reader, memory, model, window);
  for (let place = targetStart; place < targetEnd; ) {
    const { left, codedLength } = yield* readBlock(reader, targetEnd - place);
    const end = targetEnd - left;
    if (codedLength === undefined) {
      yield* passStored(reader, memory.bytes.subarray(place, end));
      model.skipStored(end - place);
      place = end;
      continue;
    }
    const codedLimit = yield* openBlock(reader, memory, model, codedLength);
    for (let sent = place; place < end; ) {
      const next = Math.min(place + SLICE_BYTES, end);
      place = model.codeContent(next, codedLimit);
      check(place >= next && place <= end);
      // One call can pass a long unchanged stretch, so its output may have to be cut into several pieces.
      for (; place - sent >= PIECE_BYTES || (place === end && sent < end); sent += PIECE_BYTES)
        yield memory.bytes.subarray(sent, Math.min(sent + PIECE_BYTES, place));
      yield;
    }
  }
}

/** Decodes windows one after another. The target of each stays in memory, so that the next one can keep some of it. */
export class WindowDecoder {
  #memory: WorkMemory | undefined;
  #heldEnd = 0;

  /** Puts out the bytes of a window whose head has been read. `isAlone` says that it is the only one. */
  *decode(reader: PayloadReader, window: Window, source: Input, isAlone = false): Job {
    const { sourceEnd, targetEnd } = boundsOf(window);
    this.#memory ??= memoryFor(window, isAlone);
    this.#memory.bytes.copyWithin(sourceEnd, this.#heldEnd - window.kept, this.#heldEnd);
    yield* load(source, window.ranges, this.#memory, DATA);
    yield* decodeWindow(reader, this.#memory, window);
    this.#heldEnd = targetEnd;
  }

  release(): void {
    if (this.#memory) releaseMemory(this.#memory);
  }
}

/** Puts out the `targetSize` bytes that the next windows of a patch make. They are not yet checked against a hash. */
export function* decodeWindows(reader: PayloadReader, source: Input, targetSize: number): Job {
  const decoder = new WindowDecoder();
  try {
    yield* forEachWindow(reader, source.size, targetSize, (window) =>
      decoder.decode(reader, window, source, window.length === targetSize),
    );
  } finally {
    decoder.release();
  }
}
