// The exact view, which is also that of binary files. Changes close together on a line share a hunk.
import { type Change, compare, type Span } from "../changes/describe-changes";
import { characterStart, decode } from "../utf8";
import { CARRIAGE_RETURN, LINE_FEED } from "../words/boundaries";
import type { Piece } from "./rows";
import { count, hexPreview, plural, visible } from "./wording";

export interface ExactHunk {
  place: string;
  what: string;
  /** Their text may hold line feeds. */
  pieces: Piece[];
}

const CONTEXT_BYTES = 48;
const HUNK_CHANGES = 8;
const HEX_PREVIEW = 16;
const VERBS = { insert: "inserted", delete: "deleted", replace: "replaced", move: "moved" };

function binaryHunk({ type, source, target }: Change): ExactHunk {
  const range = ({ start, end }: Span): string =>
    start === end ? `at ${start}` : start + 1 === end ? `${start}` : `${start}-${end - 1}`;
  const size =
    type === "replace"
      ? `${count(source.bytes.length)} by ${plural(target.bytes.length, "byte")}`
      : plural(source.bytes.length || target.bytes.length, "byte");
  const pieces = changedPieces({ type, source, target }, (bytes) => hexPreview(bytes, HEX_PREVIEW));
  return {
    place: `source ${range(source)}, target ${range(target)}`,
    what: `${VERBS[type]} ${size}`,
    pieces,
  };
}

function changedPieces({ type, source, target }: Change, show: (bytes: Uint8Array) => string): Piece[] {
  const sides: [Piece["kind"], Span][] =
    type === "move"
      ? [["moved", target]]
      : [
          ["removed", source],
          ["added", target],
        ];
  return sides
    .filter(([, { bytes }]) => bytes.length > 0)
    .map(([kind, { bytes }]) => ({ kind, text: show(bytes) }));
}

function showText(bytes: Uint8Array, limit: number): string {
  const head = bytes.subarray(0, characterStart(bytes, Math.min(limit, bytes.length)));
  const text = visible(decode(head), "\n\t").replaceAll("\n", "↵\n");
  return head.length < bytes.length
    ? `${text}… (${plural(bytes.length - head.length, "more byte")})`
    : text.replace(/\n$/, "");
}

function textHunk(
  target: Uint8Array,
  group: Change[],
  floor: number,
  ceiling: number,
  limit: number,
): ExactHunk {
  const [first, last] = [group[0], group[group.length - 1]];
  const same = (start: number, end: number, before = "", after = ""): Piece => ({
    kind: "same",
    text: before + visible(decode(target.subarray(start, end)), "\t") + after,
  });
  const earliest = characterStart(target, Math.max(floor, first.target.start - CONTEXT_BYTES));
  const start = earliest + target.subarray(earliest, first.target.start).lastIndexOf(LINE_FEED) + 1;
  const latest = characterStart(target, Math.min(ceiling, last.target.end + CONTEXT_BYTES));
  const lineEnd = target
    .subarray(last.target.end, latest)
    .findIndex((byte) => byte === LINE_FEED || byte === CARRIAGE_RETURN);
  // After whole lines, what follows is another line.
  const endsLine =
    (last.type === "delete" ? last.source : last.target).bytes.at(-1) === LINE_FEED &&
    (last.type !== "delete" || last.target.column === 1);
  const end = endsLine ? last.target.end : lineEnd < 0 ? latest : last.target.end + lineEnd;

  const pieces = group.flatMap((change, index) => [
    index > 0
      ? same(group[index - 1].target.end, change.target.start)
      : same(start, change.target.start, start > 0 && target[start - 1] !== LINE_FEED ? "…" : ""),
    ...changedPieces(change, (bytes) => showText(bytes, limit)),
  ]);
  pieces.push(same(last.target.end, end, "", !endsLine && lineEnd < 0 && end < target.length ? "…" : ""));
  const at = ({ line, column }: Span): string => `${line}:${column}`;
  const what = [...new Set(group.map(({ type }) => VERBS[type]))].join(", ");
  return {
    place: `${at(first.source)} → ${at(first.target)}`,
    what,
    pieces: pieces.filter(({ text }) => text),
  };
}

function sharesHunk(target: Uint8Array, before: Change, after: Change): boolean {
  const between = target.subarray(before.target.end, after.target.start);
  const isAlone = (change: Change): boolean =>
    change.type === "move" || change.target.bytes.includes(LINE_FEED);
  return (
    between.length <= CONTEXT_BYTES && !between.includes(LINE_FEED) && !isAlone(before) && !isAlone(after)
  );
}

/** The first `limit` hunks, each piece cut to `pieceBytes`, and the number of changes in all and in them. */
export function exactHunks(
  source: Uint8Array,
  delta: Uint8Array,
  limit: number,
  pieceBytes: number,
): { hunks: ExactHunk[]; shown: number; total: number } {
  const { target, text, changes } = compare(source, delta);
  const isBinary = !text || source.includes(0) || target.includes(0);
  const hunks = [];
  let first = 0;
  for (let end = 1; first < changes.length && hunks.length < limit; first = end++) {
    while (
      !isBinary &&
      end < Math.min(changes.length, first + HUNK_CHANGES) &&
      sharesHunk(target, changes[end - 1], changes[end])
    )
      end++;
    const [floor, ceiling] = [
      changes[first - 1]?.target.end ?? 0,
      changes[end]?.target.start ?? target.length,
    ];
    hunks.push(
      isBinary
        ? binaryHunk(changes[first])
        : textHunk(target, changes.slice(first, end), floor, ceiling, pieceBytes),
    );
  }
  return { hunks, shown: first, total: changes.length };
}
