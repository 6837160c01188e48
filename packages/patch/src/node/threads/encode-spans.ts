import type { Job } from "@fossildelta/runtime/jobs/job";
import { TaskLine } from "@fossildelta/runtime/node/threads/task-line";
import type { ThreadPool } from "@fossildelta/runtime/node/threads/thread-pool";
import { type EncodeSpans, encodeSpans } from "../../create/encode-windows";
import type { PatchLevel } from "../../create/levels";
import type { Side } from "../../create/regions";
import { forEachSpan, type Span, spanCount } from "../../create/spans";
import { startThreads } from "./pool";

export interface EncodeRequest {
  span: Span;
  level: PatchLevel;
  /** The source and the target, without their bytes. */
  layouts: Omit<Side, "input">[];
}

/** Gives an `encodeSpans` that shares the spans of a large target among threads. */
export function encodingOn(pool: ThreadPool): EncodeSpans {
  return function* (source, target, level, limits): Job {
    const inputs = [source.input, target.input];
    const [sourceSize, targetSize] = inputs.map(({ size }) => size);
    const isShared = startThreads(pool, sourceSize, targetSize, spanCount(sourceSize, targetSize, limits));
    const line = isShared && (yield* TaskLine.open(pool));
    if (!line) return yield* encodeSpans(source, target, level, limits);
    const layouts = [source, target].map(({ starts, sections }) => ({ starts, sections }));
    yield* forEachSpan(source.input, target.input, limits, (span) => {
      const request: EncodeRequest = { span, level, layouts };
      return line.add({ name: "encode", request, inputs }, { bytes: span.length });
    });
    yield* line.finish();
  };
}
