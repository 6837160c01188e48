import fc from "fast-check";
import { expect, test } from "vitest";
import { coded } from "../../../tests/tools/bytes";
import { decodeInt, digitCount, encodeInt } from "./integer";

test.each([
  [0, "0"],
  [63, "~"],
  [64, "10"],
  [6246, "1Xb"],
  [3193528526, "2zMM3E"],
  [0xffffffff, "3~~~~~"],
])("%d is spelt %s", (value, text) => {
  expect([encodeInt(value), decodeInt(text), digitCount(value)]).toEqual([text, value, text.length]);
});

test("every integer round-trips", () => {
  fc.assert(
    fc.property(fc.integer(), fc.nat(31), (bits, shift) => {
      expect(decodeInt(encodeInt(bits >>> shift))).toBe(bits >>> shift);
    }),
  );
});

test.each(["", "400000", "1 ", "é", "~".repeat(400)])("%j is no integer", (text) => {
  expect(() => decodeInt(text)).toThrow(coded("BAD_INTEGER"));
});

test("values outside the format are refused", () => {
  for (const value of [-1, 2 ** 32, 0.5, Number.NaN]) expect(() => encodeInt(value)).toThrow(RangeError);
  expect(() => encodeInt("1")).toThrow(TypeError);
});
