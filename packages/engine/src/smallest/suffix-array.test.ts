import { acquireMemory, releaseMemory } from "@fossildelta/runtime/memory/work-memory";
import fc from "fast-check";
import { expect, test } from "vitest";
import { noise } from "../../../../tests/tools/bytes";
import { sortBytesFor, sortSuffixes } from "./suffix-array";

test("equals a plain sort, also on repeats that need recursion", () => {
  fc.assert(
    fc.property(
      fc.nat(300),
      fc.nat(),
      fc.constantFrom(1, 2, 3, 256),
      fc.integer({ min: 1, max: 300 }),
      (size, seed, letters, period) => {
        const text = noise(size, seed, letters).map((_, index, bytes) => bytes[index % period]);
        const memory = acquireMemory(1024 + sortBytesFor(size));
        memory.bytes.fill(seed, 0, 2048 + sortBytesFor(size)).set(text, 64);
        Array.from(sortSuffixes(memory, 64, size, 1024));
        const order = memory.words.slice(256, 256 + size);
        expect(memory.bytes.slice(1024 + sortBytesFor(size), 2048 + sortBytesFor(size))).toEqual(
          new Uint8Array(1024).fill(seed),
        );
        releaseMemory(memory);
        expect([...order]).toEqual(
          [...text.keys()].sort((left, right) => Buffer.compare(text.subarray(left), text.subarray(right))),
        );
      },
    ),
  );
});
