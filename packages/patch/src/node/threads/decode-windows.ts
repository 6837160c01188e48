import type { Input } from "@fossildelta/runtime/jobs/input";
import { type Job, PIECE_BYTES } from "@fossildelta/runtime/jobs/job";
import { Spool } from "@fossildelta/runtime/node/spool";
import { TaskLine } from "@fossildelta/runtime/node/threads/task-line";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { WindowDecoder } from "../../apply/decode-windows";
import { passBlocks } from "../../format/blocks";
import { PayloadReader } from "../../format/payload-reader";
import { forEachWindow, type Window } from "../../format/window";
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

/** Reads a window's blocks into `spool`, and hands them to a thread. */
function* handOver(line: TaskLine, reader: PayloadReader, window: Window, source: Input, spool: Spool): Job {
  for (const step of passBlocks(new Recorder(reader, spool), window)) {
    yield step;
    // The patch may come slowly, and what is done need not wait for it.
    yield* line.takeDone();
  }
  yield* line.add(
    { name: "decode", request: window, inputs: [source, spool.finish()] },
    { bytes: window.length, work: spool.size, followsOn: window.kept > 0, release: () => spool.close() },
  );
}

/** As `decodeWindows`, but the windows of a large target are shared among threads. */
export function* decodeWindowsOn(
  pool: ThreadPool,
  reader: PayloadReader,
  source: Input,
  targetSize: number,
): Job {
  const decoder = new WindowDecoder();
  let line: TaskLine | undefined;
  let spool: Spool | undefined;
  try {
    yield* forEachWindow(reader, source.size, targetSize, function* (window, offset) {
      if (offset === 0 && window.length >= SMALL_WINDOW_BYTES && startThreads(pool, source.size, targetSize))
        line = yield* TaskLine.open(pool);
      if (!line) return yield* decoder.decode(reader, window, source, window.length === targetSize);
      // The format allows blocks that are larger than the window that they make. Only those go to a file.
      spool = new Spool(window.length + PIECE_BYTES);
      yield* handOver(line, reader, window, source, spool);
    });
    if (line) yield* line.finish();
  } finally {
    decoder.release();
    spool?.close();
    line?.close();
  }
}
