import { encodeInt } from "@fossildelta/codec";
import fc from "fast-check";
import * as peer from "fossil-delta";
import { expect, test } from "vitest";
import { byteVersions, textVersions } from "../../../../tests/tools/arbitraries";
import { coded, expectBytes, join, noise } from "../../../../tests/tools/bytes";
import { applyDelta, applyStringDelta, composeDeltas, createDelta, createStringDelta } from "../index";

const steps = (versions, create) => versions.slice(1).map((target, index) => create(versions[index], target));

test("the composed delta gives the last version from the first", () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 7 }).chain(byteVersions), (versions) => {
      const composed = composeDeltas(steps(versions, createDelta));
      for (const apply of [applyDelta, peer.applyDelta])
        expectBytes(apply(versions[0], composed), versions.at(-1));
    }),
  );
});

test("text deltas stay text", () => {
  fc.assert(
    fc.property(textVersions(4), (versions) => {
      expect(applyStringDelta(versions[0], composeDeltas(steps(versions, createStringDelta)))).toBe(
        versions[3],
      );
    }),
  );
});

test("adjacent copies and adjacent inserts are merged", () => {
  expect(composeDeltas(["9\n4@0,1:x4@4,0;", "A\n4@0,4@5,1@4,1:y7;"])).toBe("A\n8@0,2:xy7;");
});

test("an insert of megabytes from several steps is one segment", () => {
  const versions = [noise(10), noise(1_500_000, 2), join(noise(1_500_000, 2), noise(1_200_000, 3))];
  expectBytes(composeDeltas(steps(versions, createDelta)), createDelta(versions[0], versions[2]));
});

test("the size of the files costs nothing", () => {
  expect(composeDeltas(Array(5000).fill("3~~~~~\n3~~~~~@0,7;"))).toBe("3~~~~~\n3~~~~~@0,7;");
});

test("a fault names its step", () => {
  expect(() => composeDeltas(["3\n3@0,0;", "3\n3@0,0;", "3\n3@1,0;"])).toThrow(/^Step 3: .*4 bytes.*found 3/);
  expect(() => composeDeltas(["3\n3@0,0;", "3\n3@1,0;"])).toThrow(coded("SOURCE_TOO_SHORT"));
  expect(() => composeDeltas(["3\n3@0,0;", "3\n3@0"])).toThrow(/^Step 2: /);
  expect(() => composeDeltas([])).toThrow(RangeError);
  expect(() => composeDeltas("3\n3@0,0;")).toThrow(TypeError);
});

test.each([1, 4096])("a short chain that doubles %d bytes into gigabytes is refused", (size) => {
  const chain = [`${encodeInt(size)}\n${encodeInt(size)}:${"x".repeat(size)}0;`];
  for (let length = size; length < 2 ** 31; length *= 2)
    chain.push(`${encodeInt(2 * length)}\n${`${encodeInt(length)}@0,`.repeat(2)}0;`);
  expect(() => composeDeltas(chain)).toThrow(coded("TOO_LARGE"));
});
