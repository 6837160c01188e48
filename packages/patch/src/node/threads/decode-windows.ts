import type { Input } from "@fossildelta/runtime/jobs/input";
import { type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import { Spool } from "@fossildelta/runtime/node/spool";
import { TaskLine } from "@fossildelta/runtime/node/threads/task-line";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { decodeWindows } from "../../apply/decode-windows";
import { passBlocks } from "../../format/blocks";
import { PayloadReader } from "../../format/payload-reader";
import { readWindow } from "../../format/window";
import { startThreads } from "./pool";

/**
 * Only a folder of very many paths gets windows below this size, so that applying takes little memory. Its time goes
 * into the file system, so threads would take that memory for nothing.
 */
const SMALL_WINDOW_BYTES = 8388608;

/** Keeps a copy of all that is read through it. */
class Recorder extends PayloadReader {
  readonly #reader: PayloadReader;
  readonly #spool: Spool;

  constructor(reader: PayloadReader, spool: Spool) {
    super();
    this.#reader = reader;
    this.#spool = spool;
  }

  *read(into: Uint8Array): Job {
    yield* this.#reader.read(into);
    this.#spool.add(into);
  }
}

/** As `decodeWindows`, but the windows of a large target are shared among threads. */
export function* decodeWindowsOn(
  pool: ThreadPool,
  reader: PayloadReader,
  source: Input,
  targetSize: number,
): Job {
  if (targetSize === 0) return;
  const first = yield* readWindow(reader, source.size, targetSize, 0);
  const isShared = first.length >= SMALL_WINDOW_BYTES && startThreads(pool, source.size, targetSize);
  const threads = isShared ? yield* pool.size() : 0;
  if (threads === 0) return yield* decodeWindows(reader, source, targetSize, first);
  const line = new TaskLine(pool, threads);
  let blocks: Spool | undefined;
  try {
    for (let left = targetSize, held = 0; left > 0; ) {
      const window = left === targetSize ? first : yield* readWindow(reader, source.size, left, held);
      // The format allows blocks that are larger than the window that they make. Only those go to a file.
      const spool = new Spool(window.length + PIECE_BYTES);
      blocks = spool;
      for (const step of passBlocks(new Recorder(reader, spool), window)) {
        yield step;
        // The patch may come slowly, and what is done need not wait for it.
        yield* line.takeDone();
      }
      yield* line.add(
        { name: "decode", request: window, inputs: [source, spool.finish()] },
        { bytes: window.length, work: spool.size, followsOn: window.kept > 0, release: () => spool.close() },
      );
      left -= window.length;
      held = window.kept + window.length;
    }
    yield* line.finish();
  } finally {
    blocks?.close();
    line.close();
  }
}
