import { digitCount } from "@fossildelta/codec";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bytePair, textPair } from "../../../../tests/tools/arbitraries";
import { coded, join, noise, utf8 } from "../../../../tests/tools/bytes";
import { createDelta } from "../index";

/** The cheapest segments for `target`, by trying every insert and every copy from every offset. */
function bruteForce(source, target, text) {
  const isCut = (position) => !text || (target[position] & 0xc0) !== 0x80;
  const costs = new Array(target.length + 1).fill(Number.POSITIVE_INFINITY).fill(0, target.length);
  const runs = new Int32Array(source.length + 1);
  for (let start = target.length - 1; start >= 0; start--) {
    const offsetCosts = [];
    for (let offset = 0; offset < source.length; offset++) {
      runs[offset] = source[offset] === target[start] ? runs[offset + 1] + 1 : 0;
      while (offsetCosts.length < runs[offset]) offsetCosts.push(digitCount(offset));
    }
    for (let length = 1; isCut(start) && start + length <= target.length; length++) {
      const body = Math.min(length, (offsetCosts[length - 1] ?? Number.POSITIVE_INFINITY) + 1);
      costs[start] = Math.min(costs[start], digitCount(length) + 1 + body + costs[start + length]);
    }
  }
  return costs[0];
}

function expectSmallest(source, target, text) {
  const frame = createDelta(noise(0), target).length - bruteForce(noise(0), target, false);
  expect(createDelta(source, target, { level: "max", text }).length - frame).toBe(
    bruteForce(source, target, text),
  );
}

/** Pieces of the source that straddle the offsets and lengths at which integers gain a digit. */
const patchwork = (source) =>
  fc
    .array(
      fc.tuple(
        fc.constantFrom(0, 55, 4080),
        fc.nat(20),
        fc.oneof(fc.nat(12), fc.integer({ min: 58, max: 70 })),
      ),
      { maxLength: 9 },
    )
    .map((pieces) => pieces.map(([base, skip, length]) => source.slice(base + skip, base + skip + length)));

test("equals brute force on edited bytes", () => {
  fc.assert(
    fc.property(bytePair, ([source, target]) => expectSmallest(source, target.subarray(0, 400), false)),
  );
});

test("equals brute force on edited text", () => {
  fc.assert(
    fc.property(textPair, ([source, target]) =>
      expectSmallest(utf8(source), utf8([...target].slice(0, 150).join("")), true),
    ),
  );
});

test.each([2, 5, 200])("equals brute force around digit boundaries, with %d letters", (letters) => {
  const source = noise(4200, letters, letters);
  fc.assert(fc.property(patchwork(source), (pieces) => expectSmallest(source, join(...pieces), false)));
  const characters = Array.from(source, (letter) => [..."aé货🟢"][letter % 4] ?? "");
  for (const lead of ["", "a", "aa"]) {
    const text = [...lead, ...characters.slice(0, 22), ...characters.slice(0, 1700)];
    const pieces = fc.array(fc.tuple(fc.constantFrom(15, 1620), fc.nat(30), fc.nat(28)), { maxLength: 6 });
    fc.assert(
      fc.property(pieces, (ranges) => {
        const target = ranges.flatMap(([base, skip, length]) =>
          text.slice(base + skip, base + skip + length),
        );
        expectSmallest(utf8(text.join("")), utf8(target.join("")), true);
      }),
      { numRuns: 60 },
    );
  }
});

test("an insert long enough for three digits is priced exactly", () => {
  const [source, fresh] = [noise(50, 1), noise(4100, 2)];
  expectSmallest(source, join(fresh.subarray(0, 4090), source.subarray(3, 8), fresh.subarray(0, 60)), false);
});

test("refuses more than 64 MiB at once, and names default", () => {
  const create = () => createDelta(new Uint8Array(2 ** 25), new Uint8Array(2 ** 25 + 1), { level: "max" });
  expect(create).toThrow(coded("TOO_LARGE"));
  expect(create).toThrow(/"default"/);
});
