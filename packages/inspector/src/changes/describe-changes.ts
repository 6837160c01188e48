import { isContinuationByte } from "@fossildelta/runtime/text/utf8";
import { type Data, toBytes } from "../arguments";
import { buildTarget } from "../target";
import { isUtf8 } from "../utf8";
import { editsIn } from "./edits";
import { findGaps } from "./gaps";
import { findMoves } from "./moves";
import { copiesOf, type Edit, type Versions } from "./run";
import { slideEdits } from "./slide";

/** A range of one version. It is empty on the source's side of an insert and the target's side of a delete. */
export interface Span {
  /** Byte offsets. */
  start: number;
  end: number;
  /** Where it starts, counted from 1, in lines and in code points. Absent unless both versions are UTF-8. */
  line?: number;
  column?: number;
  /** A view of its bytes. */
  bytes: Uint8Array;
}

/** One difference. All of the source outside the changes' spans stayed, in order. */
export interface Change {
  type: "insert" | "delete" | "replace" | "move";
  source: Span;
  target: Span;
}

function changeOf({ source, target }: Versions, gap: Edit): Change {
  const span = (bytes: Uint8Array, start: number, end: number): Span => ({
    start,
    end,
    bytes: bytes.subarray(start, end),
  });
  const edit =
    gap.sourceStart === gap.sourceEnd ? "insert" : gap.targetStart === gap.targetEnd ? "delete" : "replace";
  return {
    type: gap.isMove ? "move" : edit,
    source: span(source, gap.sourceStart, gap.sourceEnd),
    target: span(target, gap.targetStart, gap.targetEnd),
  };
}

function addPositions(bytes: Uint8Array, spans: Span[]): void {
  let [offset, line, column] = [0, 1, 1];
  for (const span of spans.sort((left, right) => left.start - right.start)) {
    for (; offset < span.start; offset++) {
      if (bytes[offset] === 0x0a) [line, column] = [line + 1, 1];
      else if (!isContinuationByte(bytes[offset])) column++;
    }
    Object.assign(span, { line, column });
  }
}

export function compare(source: Uint8Array, delta: Uint8Array): Versions & { changes: Change[] } {
  const target = buildTarget(source, delta);
  const versions = { source, target, text: isUtf8(source) && isUtf8(target) };
  const copies = copiesOf(delta);
  const gaps = findGaps(versions, copies);
  const edits = [...editsIn(versions, gaps, findMoves(versions, copies, gaps))];
  if (versions.text) slideEdits(versions, edits);
  const changes = edits.map((edit) => changeOf(versions, edit));
  if (versions.text) {
    for (const side of ["source", "target"] as const)
      addPositions(
        versions[side],
        changes.map((change) => change[side]),
      );
  }
  return { ...versions, changes };
}

/**
 * What a delta changes, in target order, as a person would put it. Between UTF-8 versions no character is cut.
 * @throws DeltaError if the delta does not apply to the source, or its target is over 1 GiB.
 * @example describeChanges(before, delta).map(({ type, target }) => `${type} at ${target.line}:${target.column}`);
 */
export function describeChanges(source: Data, delta: Data): Change[] {
  return compare(toBytes(source, "source"), toBytes(delta, "delta")).changes;
}
