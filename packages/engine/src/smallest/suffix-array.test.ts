import fc from "fast-check";
import { expect, test } from "vitest";
import { noise } from "../../../../testing/bytes";
import { sortSuffixes } from "./suffix-array";

test("equals a plain sort, also on repeats that need recursion", () => {
  fc.assert(
    fc.property(
      fc.nat(300),
      fc.nat(),
      fc.constantFrom(1, 2, 3, 256),
      fc.integer({ min: 1, max: 300 }),
      (size, seed, letters, period) => {
        const text = noise(size, seed, letters).map((_, index, bytes) => bytes[index % period]);
        const order = new Int32Array(size);
        Array.from(sortSuffixes(text, 256, order));
        expect([...order]).toEqual(
          [...text.keys()].sort((left, right) => Buffer.compare(text.subarray(left), text.subarray(right))),
        );
      },
    ),
  );
});
