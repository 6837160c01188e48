import fc from "fast-check";
import { expect, test } from "vitest";
import { engines } from "../../../../tests/tools/backends";
import { noise } from "../../../../tests/tools/bytes";
import { copiesOf } from "../changes/run";
import { cutsWord } from "./boundaries";
import { wordChanges } from "./word-changes";

const { createDelta } = engines.wasm;
const bytesOf = (text) => new Uint8Array(Buffer.from(text));

/** The changes between two texts, checked to leave the same text unchanged in both and to move only what they hold. */
function checked(before, after) {
  const [source, target] = [bytesOf(before), bytesOf(after)];
  const changes = wordChanges({ source, target, text: true }, copiesOf(createDelta(source, target)));
  const isSame = (from, to, length) =>
    length >= 0 &&
    Buffer.compare(source.subarray(from, from + length), target.subarray(to, to + length)) === 0;
  const ends = { sourceStart: source.length, targetStart: target.length };
  const faults = [...changes.gaps, ends].filter(({ sourceStart, targetStart }, index) => {
    const { sourceEnd = 0, targetEnd = 0 } = changes.gaps[index - 1] ?? {};
    return (
      sourceStart - sourceEnd !== targetStart - targetEnd ||
      !isSame(sourceEnd, targetEnd, sourceStart - sourceEnd)
    );
  });
  expect(faults).toEqual([]);
  for (const move of changes.moves) {
    expect(isSame(move.source, move.target, move.length)).toBe(true);
    for (const side of ["source", "target"]) {
      const holds = (gap) =>
        gap[`${side}Start`] <= move[side] && move[side] + move.length <= gap[`${side}End`];
      expect(changes.gaps.some(holds)).toBe(true);
    }
  }
  return { ...changes, source, target };
}

const markedBytes = ({ gaps }) => gaps.reduce((sum, gap) => sum + gap.targetEnd - gap.targetStart, 0);
const parts = fc.array(
  fc.constantFrom(
    ..."\n\n\n   ,.(}=é語",
    ..."\r\n|    |a|ab|1.5|don't|e\u0301|👩‍🔬|someLongName|a line that is long enough to count as a move when it moves\n".split(
      "|",
    ),
  ),
  { maxLength: 60, size: "max" },
);

test("the changes of any two texts are sound, and cut no word but a run of blanks", () => {
  fc.assert(
    fc.property(
      fc.array(
        parts.map((list) => list.join("")),
        { minLength: 4, maxLength: 4 },
      ),
      ([a, b, c, d]) => {
        const { gaps, source, target } = checked(a + b + c, c + a + d);
        const cuts = (bytes, offset) => cutsWord(bytes, offset) && bytes[offset] !== 0x20;
        const cutting = gaps.filter(
          (gap) =>
            cuts(source, gap.sourceStart) ||
            cuts(source, gap.sourceEnd) ||
            cuts(target, gap.targetStart) ||
            cuts(target, gap.targetEnd),
        );
        expect(cutting).toEqual([]);
      },
    ),
    { numRuns: 400 },
  );
});

test.each([
  ["words", (byte) => `w${byte} `],
  ["lines", (byte) => `line ${byte}\n`],
  ["one endless word", (byte) => "acgt"[byte & 3]],
  ["zeros", () => "0,"],
])("scattered edits in a long text of %s are found one by one", (_, spell) => {
  const items = Array.from(noise(30_000), spell);
  const edited = items.map((item, index) => (index % 1000 === 500 ? item.replace(/\w+/, "X") : item));
  expect(markedBytes(checked(items.join(""), edited.join("")))).toBeLessThan(30 * 8);
});

test("a text too large to compare afresh still gets whole words", { tags: "slow" }, () => {
  const line = Array.from(noise(2_000_000), (byte) => `w${byte}`).join("  ");
  const { gaps, target } = checked(
    `${line} version16 ${line.slice(0, 99)}`,
    `${line} version18 ${line.slice(0, 99)}`,
  );
  expect(gaps.map((gap) => `${Buffer.from(target.subarray(gap.targetStart, gap.targetEnd))}`)).toEqual([
    "version18",
  ]);
});

test("a long insertion does not make a text that repeats itself look rewritten", () => {
  const lines = (count) => Array.from({ length: count }, (_, index) => `value ${index % 7}\n`).join("");
  const inserted = "other\n".repeat(300);
  const changes = checked(`a\n${lines(7000)}b\n`, `x\n${lines(700)}${inserted}${lines(6300)}y\n`);
  expect(markedBytes(changes)).toBeLessThan(inserted.length + 20);
});
