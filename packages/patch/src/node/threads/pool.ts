import type { JobOptions } from "@fossildelta/runtime/jobs/run-job";
import type { ThreadOptions } from "@fossildelta/runtime/node/threads/thread-count";
import { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { spanCount, WINDOW_LIMITS } from "../../create/spans";
import { MAX_WINDOW } from "../../format/window";
import { THREAD_SCRIPT } from "./script.bundled";

/** The most memory that a thread takes, with the output that waits for it. A thread that creates also checks. */
const THREAD_BYTES = { create: 536870912, apply: 201326592 };

/** The threads of one call. None starts until the work is known to be large. */
export function poolFor(work: keyof typeof THREAD_BYTES, options: ThreadOptions & JobOptions): ThreadPool {
  return new ThreadPool(THREAD_SCRIPT, THREAD_BYTES[work], options);
}

/**
 * Returns whether work of this size is shared among threads, and if so begins to start them. Each window has a cost
 * in size, so inputs that fit in one are not cut for the sake of threads.
 */
export function startThreads(
  pool: ThreadPool,
  sourceSize: number,
  targetSize: number,
  spans = spanCount(sourceSize, targetSize, WINDOW_LIMITS),
): boolean {
  const isLarge = sourceSize + targetSize > MAX_WINDOW && spans > 1;
  if (isLarge) pool.start(spans);
  return isLarge;
}
