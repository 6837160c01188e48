import { expect, test } from "vitest";
import { latin1 } from "../../../tests/tools/bytes";
import cases from "../../../tests/tools/cases.json";
import { checksum } from "./checksum";
import { DeltaReader } from "./reader";

/** All that a reader reports when the delta comes `step` bytes at a time. */
function transcript(delta, step) {
  const reader = new DeltaReader();
  const segments = new Map();
  let chunk = delta;
  let offset = 0;
  try {
    for (let token = reader.next(); token !== "end"; token = reader.next()) {
      if (token === "copy") segments.set(reader.deltaOffset, [reader.sourceOffset, reader.length]);
      if (token === "insert") {
        const part = chunk.subarray(reader.literalOffset, reader.literalOffset + reader.length);
        segments.set(
          reader.deltaOffset,
          (segments.get(reader.deltaOffset) ?? "") + String.fromCharCode(...part),
        );
      }
      if (token !== "more") continue;
      chunk = delta.subarray(offset, offset + step);
      offset += step;
      if (chunk.length > 0) reader.push(chunk);
      else reader.end();
    }
    return { size: reader.targetSize, segments: [...segments], checksum: reader.checksum };
  } catch ({ code, offset }) {
    return { code, offset };
  }
}

test("reports each segment with its place in the delta", () => {
  expect(transcript(latin1("H\nA@0,3:red4@F,D7fTN;"), 99)).toEqual({
    size: 17,
    segments: [
      [2, [0, 10]],
      [6, "red"],
      [11, [15, 4]],
    ],
    checksum: checksum(latin1("The quick red fox")),
  });
});

test.each(cases.apply)("reads alike in any chunks: $name", ({ delta }) => {
  for (const step of [1, 2, 3, 7])
    expect(transcript(latin1(delta), step)).toEqual(transcript(latin1(delta), 99));
});

test("an error gives the place, and what was expected and found", () => {
  const reader = new DeltaReader(latin1("3\n3#0,1KQ6K0;"));
  reader.next();
  expect(() => reader.next()).toThrow('Expected "@", ":" or ";" at byte 3, found "#".');
});

test("a shortfall after a copy of length 0 names that cause", () => {
  const reader = new DeltaReader(latin1("3\n0@0,0;"));
  expect([reader.next(), reader.next()]).toEqual(["header", "copy"]);
  expect(() => reader.next()).toThrow(/copy of length 0/);
});
