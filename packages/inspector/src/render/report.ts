import { DeltaError } from "@fossildelta/codec";
import { type Data, toBytes } from "../arguments";
import { diagnose } from "../diagnose/diagnose";
import type { Diagnosis } from "../diagnose/diagnosis";
import { type Segment, segmentsOf } from "../segments";
import { type DeltaSummary, summarizeDelta } from "../summary";
import { bytesOf } from "../target";
import { count, preview } from "./wording";

const PREVIEW_BYTES = 36;

/** What can be shown of a delta, sound or not. */
export interface Report {
  delta: Uint8Array;
  source?: Uint8Array;
  /** Absent if the delta is malformed. */
  summary?: DeltaSummary;
  /** The diagnosis in words, with its place. */
  problem?: string;
}

function describe({ message, offset }: Diagnosis): string {
  return offset === undefined ? message : `At byte ${count(offset)} of the delta: ${message}`;
}

function rethrowUnlessFault(error: unknown): void {
  if (!(error instanceof DeltaError)) throw error;
}

export function reportOn(delta: Data, options: { source?: Data }): Report {
  if (typeof options !== "object" || !options)
    throw new TypeError(`options must be an object, got ${typeof options}`);
  const report: Report = { delta: toBytes(delta, "delta") };
  if (options.source !== undefined) report.source = toBytes(options.source, "source");
  const diagnosis = diagnose(report.delta, report.source);
  if (diagnosis) report.problem = describe(diagnosis);
  try {
    report.summary = summarizeDelta(report.delta);
  } catch (error) {
    rethrowUnlessFault(error);
  }
  return report;
}

/** The segments up to the first fault. */
export function* readableSegments({ delta }: Report): Generator<Segment> {
  try {
    yield* segmentsOf(delta);
  } catch (error) {
    rethrowUnlessFault(error);
  }
}

/** A heading, then a line for each of the first `limit` segments. */
export function* segmentLines(report: Report, limit: number): Generator<string> {
  const { delta, source, summary } = report;
  const largest = Math.max(delta.length, summary?.targetSize ?? 2 ** 30, summary?.minSourceSize ?? 0);
  const width = Math.max(String(largest).length, "length".length);
  const line = (type: string, figures: (string | number)[], content: string): string =>
    `${type.padEnd(6)}${figures.map((figure) => String(figure).padStart(width + 2)).join("")}  ${content}`.trimEnd();
  yield line("", ["delta", "target", "source", "length"], "content");
  let left = limit;
  for (const segment of readableSegments(report)) {
    if (left-- <= 0) return;
    const isCopy = segment.type === "copy";
    const bytes = isCopy ? source && bytesOf(segment, source) : segment.bytes;
    const figures = [
      segment.deltaOffset,
      segment.targetOffset,
      isCopy ? segment.sourceOffset : "",
      segment.length,
    ];
    yield line(segment.type, figures, bytes ? preview(bytes, PREVIEW_BYTES) : "");
  }
}
