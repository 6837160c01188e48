export { DeltaError, type DeltaErrorCode } from "@fossildelta/codec";
export type { Data } from "./arguments";
export { type Change, describeChanges, type Span } from "./changes/describe-changes";
export { diagnose } from "./diagnose/diagnose";
export type { Cause, Diagnosis } from "./diagnose/diagnosis";
export { type HtmlOptions, renderHtml } from "./render/html";
export { renderText, type TextOptions } from "./render/text";
export {
  type Copy,
  type Insert,
  iterateSegments,
  type ParsedDelta,
  parseDelta,
  type Segment,
  serializeDelta,
} from "./segments";
export { type DeltaSummary, summarizeDelta } from "./summary";
