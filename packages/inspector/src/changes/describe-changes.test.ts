import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bytePair, textPair } from "../../../../tests/tools/arbitraries";
import { engines, LEVELS } from "../../../../tests/tools/backends";
import { coded, expectBytes, join, noise, utf8 } from "../../../../tests/tools/bytes";
import { describeChanges } from "../index";

const { createDelta } = engines.wasm;

/** The target, from the source and the changes' places, and the bytes of those that are not moves. */
function rebuild(source, changes) {
  const gone = new Uint8Array(source.length);
  for (const {
    source: { start, end },
  } of changes) {
    expect(gone.subarray(start, end).includes(1)).toBe(false);
    gone.fill(1, start, end);
  }
  let stayed = source.filter((_, index) => !gone[index]);
  const parts = [];
  let reached = 0;
  for (const { type, source: from, target } of changes) {
    parts.push(
      stayed.subarray(0, target.start - reached),
      type === "move" ? source.subarray(from.start, from.end) : target.bytes,
    );
    stayed = stayed.subarray(target.start - reached);
    reached = target.end;
  }
  return join(...parts, stayed);
}

function told(source, target, level = "default") {
  const text = ({ bytes }) => Buffer.from(bytes).toString();
  const changes = describeChanges(source, createDelta(utf8(source), utf8(target), { level }));
  return changes.map(({ type, source: from, target: to }) => [
    type,
    `${to.line}:${to.column}`,
    text(from),
    text(to),
  ]);
}

test("the changes rebuild the target, and never cut a character", () => {
  const pairs = fc.oneof(
    bytePair,
    textPair.map((pair) => pair.map(utf8)),
  );
  fc.assert(
    fc.property(pairs, fc.constantFrom(...LEVELS), ([source, target], level) => {
      const changes = describeChanges(source, createDelta(source, target, { level }));
      expectBytes(rebuild(source, changes), target);
      if (isUtf8(source) && isUtf8(target))
        expect(changes.every((change) => isUtf8(change.source.bytes) && isUtf8(change.target.bytes))).toBe(
          true,
        );
      if (Buffer.compare(source, target) === 0) expect(changes).toEqual([]);
    }),
    { numRuns: 1500 },
  );
});

const LINES = [
  "The ferry leaves the old quay at a quarter past seven.\n",
  "The café 🟢 opens at nine, and closes when the cakes are gone.\n",
  "The lighthouse can be climbed on every day but Monday.\n",
  "The seals are best seen from the left side of the boat, at low tide.\n",
  "The last crossing is at sunset, whenever that may be.\n",
];
const TEXT = LINES.join("");

test.each(LEVELS)("at level %s, the changes are those a person would name", (level) => {
  expect(told(TEXT, TEXT.replace("🟢", "🔴"), level)).toEqual([["replace", "2:10", "🟢", "🔴"]]);
  expect(told(TEXT, TEXT.replace("old quay", "old stone quay"), level)).toEqual([
    ["insert", "1:26", "", "stone "],
  ]);
  expect(told(TEXT, TEXT.replace(LINES[2], ""), level)).toEqual([["delete", "3:1", LINES[2], ""]]);
  expect(told(TEXT, [0, 2, 3, 1, 4].map((line) => LINES[line]).join(""), level)).toEqual([
    ["move", "4:1", LINES[1], LINES[1]],
  ]);
  expect(told(TEXT, TEXT + LINES[1], level)).toEqual([["insert", "6:1", "", LINES[1]]]);
  expect(told(TEXT, `${TEXT}the old quay`, level)).toEqual([["insert", "6:1", "", "the old quay"]]);
  expect(told("a=1, b=2, c=3", "a=7, b=2, c=9", level)).toEqual([
    ["replace", "1:3", "1", "7"],
    ["replace", "1:13", "3", "9"],
  ]);
});

test("binary versions get byte ranges alone", () => {
  const source = noise(500);
  const [{ target }] = describeChanges(source, createDelta(source, source.with(100, ~source[100])));
  expect(target).toEqual({ start: 100, end: 101, bytes: Uint8Array.of(~source[100]) });
});

test("a wrong source and a huge target are coded errors", () => {
  expect(() => describeChanges("abc", "3\n3@0,0;")).toThrow(coded("CHECKSUM_MISMATCH"));
  expect(() => describeChanges("abc", "4\n4@0,0;")).toThrow(coded("SOURCE_TOO_SHORT"));
  expect(() => describeChanges("abc", "3~~~~~\n3~~~~~@0,0;")).toThrow(coded("TOO_LARGE"));
});
