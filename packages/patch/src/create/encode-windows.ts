import { isOutput, type Job } from "@fossildelta/runtime/jobs/job";
import type { PatchWriter } from "../format/patch-writer";
import type { PatchLevel } from "./levels";
import type { Side } from "./regions";
import { SpanEncoder } from "./span-encoder";
import { forEachSpan, WINDOW_LIMITS, type WindowLimits } from "./spans";

/** Puts out the windows that make a target, without frames. Its progress is the target's size in all. */
export type EncodeSpans = (source: Side, target: Side, level: PatchLevel, limits: WindowLimits) => Job;

export interface EncodeSettings {
  level: PatchLevel;
  limits?: WindowLimits;
  /** Default: the calling thread does the work. */
  encode?: EncodeSpans;
}

export function* encodeSpans(source: Side, target: Side, level: PatchLevel, limits: WindowLimits): Job {
  let encoder: SpanEncoder | undefined;
  try {
    yield* forEachSpan(source.input, target.input, limits, (span) => {
      encoder ??= new SpanEncoder(source, target, level);
      return encoder.encode(span);
    });
  } finally {
    encoder?.release();
  }
}

/** Writes the windows that make the target. Yields the patch's bytes, and as progress the target's size in all. */
export function* encodeWindows(
  writer: PatchWriter,
  source: Side,
  target: Side,
  { level, limits = WINDOW_LIMITS, encode = encodeSpans }: EncodeSettings,
): Job {
  for (const step of encode(source, target, level, limits)) {
    if (isOutput(step)) yield* writer.write(step);
    else yield step;
  }
}
