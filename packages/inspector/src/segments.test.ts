import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bytePair } from "../../../tests/tools/arbitraries";
import { engines, LEVELS } from "../../../tests/tools/backends";
import { coded, expectBytes, utf8 } from "../../../tests/tools/bytes";
import { folderWith } from "../../../tests/tools/folder";
import { fossil, hasFossil } from "../../../tests/tools/fossil";
import { iterateSegments, parseDelta, serializeDelta, summarizeDelta } from "./index";

const DELTA = "H\nA@0,3:red4@F,D7fTN;";
const deltas = fc
  .tuple(bytePair, fc.constantFrom(...LEVELS))
  .map(([pair, level]) => engines.wasm.createDelta(...pair, { level }));

test.each([DELTA, utf8(DELTA), utf8(DELTA).buffer, [...utf8(DELTA)]].map((form) => [form]))(
  "parses a delta in form %#",
  (delta) => {
    expect(parseDelta(delta)).toEqual({
      targetSize: 17,
      checksum: 220112727,
      segments: [
        { type: "copy", length: 10, targetOffset: 0, deltaOffset: 2, sourceOffset: 0 },
        { type: "insert", length: 3, targetOffset: 10, deltaOffset: 6, bytes: utf8("red") },
        { type: "copy", length: 4, targetOffset: 13, deltaOffset: 11, sourceOffset: 15 },
      ],
    });
  },
);

test("summarises a delta", () => {
  expect(summarizeDelta(DELTA)).toEqual({
    deltaSize: 21,
    targetSize: 17,
    copies: 2,
    inserts: 1,
    copiedBytes: 14,
    insertedBytes: 3,
    overheadBytes: 18,
    minSourceSize: 19,
  });
});

test("serialising a parsed delta gives its bytes back", () => {
  fc.assert(fc.property(deltas, (delta) => expectBytes(serializeDelta(parseDelta(delta)), delta)));
});

test.skipIf(!hasFossil)("segments agree with Fossil's delta_parse", () => {
  const samples = fc.sample(deltas, 60);
  const input = samples.map(
    (delta) =>
      `SELECT op || ' ' || a1 || ' ' || coalesce(iif(op = 'INSERT', hex(a2), a2), '') FROM delta_parse(x'${Buffer.from(delta).toString("hex")}');`,
  );
  const theirs = `${fossil(folderWith(), ["sql", "--no-repository"], { input: input.join("\n") })}`
    .replaceAll("'", "")
    .trimEnd()
    .split("\n");
  const ours = samples
    .map(parseDelta)
    .flatMap(({ targetSize, checksum, segments }) => [
      `SIZE ${targetSize} `,
      ...segments.map(({ length, sourceOffset, bytes }) =>
        bytes
          ? `INSERT ${length} ${Buffer.from(bytes).toString("hex").toUpperCase()}`
          : `COPY ${length} ${sourceOffset}`,
      ),
      `CHECKSUM ${checksum | 0} `,
    ]);
  expect(ours.join("\n").trimEnd().split("\n")).toEqual(theirs.join("\n").trimEnd().split("\n"));
});

test("iterateSegments gives what comes before a fault", () => {
  const segments = iterateSegments(DELTA.slice(0, 9));
  expect(segments.next().value.type).toBe("copy");
  expect(() => segments.next()).toThrow(coded("TRUNCATED"));
});

test("iterateSegments walks a million segments in a heap too small to hold them", { tags: ["slow"] }, () => {
  const script = `
    const { iterateSegments } = await import("${new URL("../dist/index.js", import.meta.url)}");
    let count = 0;
    const delta = Buffer.concat([Buffer.from("4000\\n"), Buffer.alloc(4 * 2 ** 20, "1@0,"), Buffer.from("0;")]);
    for (const segment of iterateSegments(delta)) count += segment.length;
    console.log(count);`;
  expect(
    `${execFileSync(process.execPath, ["--max-old-space-size=16", "--input-type=module", "-e", script], { env: {} })}`,
  ).toBe(`${2 ** 20}\n`);
});

test("wrong arguments are refused", () => {
  expect(() => parseDelta(null)).toThrow(TypeError);
  expect(() => parseDelta([300])).toThrow(TypeError);
  expect(() => serializeDelta({ targetSize: 1, checksum: 0, segments: [{ type: "move" }] })).toThrow(
    TypeError,
  );
  expect(() => serializeDelta({ targetSize: 1, checksum: 0, segments: [] })).toThrow(coded("SIZE_MISMATCH"));
});
