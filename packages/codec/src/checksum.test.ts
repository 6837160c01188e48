import fc from "fast-check";
import { expect, test } from "vitest";
import { noise, utf8 } from "../../../tests/tools/bytes";
import { Checksum, checksum } from "./checksum";
import { encodeInt } from "./integer";

const naive = (bytes) =>
  bytes.reduce((sum, byte, index) => (sum + byte * 256 ** (3 - (index % 4))) % 2 ** 32, 0);

test("gives the checksum of a known delta", () => {
  expect(encodeInt(checksum(utf8("Test String")))).toBe("3U9pwb");
});

test("equals the definition, whole or in chunks, at any alignment", () => {
  fc.assert(
    fc.property(fc.nat(900), fc.nat(7), fc.nat(900), fc.nat(), (length, skip, cut, seed) => {
      const bytes = noise(length, seed).subarray(skip);
      expect(checksum(bytes)).toBe(naive(bytes));
      expect(new Checksum().update(bytes.subarray(0, cut)).update(bytes.subarray(cut)).digest()).toBe(
        naive(bytes),
      );
    }),
  );
});
