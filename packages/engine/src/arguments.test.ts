import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { noise } from "../../../tests/tools/bytes";
import { applyDelta, createDelta, createStringDelta } from "./index";

const source = noise(300);
const target = source.slice(20);
const delta = createDelta(source, target);

test.each([
  ["a Buffer", (bytes) => Buffer.from(bytes)],
  ["a view with an offset", (bytes) => Uint8Array.of(1, 2, 3, ...bytes, 4).subarray(3, -1)],
  ["an array of another realm", (bytes) => runInNewContext("Uint8Array.from(bytes)", { bytes })],
  ["an ArrayBuffer", (bytes) => bytes.slice().buffer],
])("%s gives a Uint8Array that owns exactly its buffer", (_, wrap) => {
  const results = [createDelta(wrap(source), wrap(target)), applyDelta(wrap(source), wrap(delta))];
  expect(results).toStrictEqual([delta, target]);
  expect(results.map(({ buffer }) => buffer.byteLength)).toEqual([delta.length, target.length]);
});

test("a number[] source gives a number[]", () => {
  expect(createDelta([...source], target)).toStrictEqual([...delta]);
  expect(applyDelta([...source], [...delta])).toStrictEqual([...target]);
});

test("a string is a TypeError that names the string function", () => {
  expect(() => createDelta("a", "b")).toThrow(/createStringDelta/);
  expect(() => applyDelta(source, "b")).toThrow(/applyStringDelta/);
});

test("other wrong types are TypeErrors", () => {
  for (const wrong of [null, undefined, 5, [256], [1.5], ["1"], new Uint16Array(2)]) {
    expect(() => createDelta(wrong, target)).toThrow(TypeError);
  }
  expect(() => createDelta([1, -127], target)).toThrow(/source\[1\] .* got -127/);
  expect(() => createStringDelta(source, "a")).toThrow(TypeError);
  expect(() => createDelta(source, target, "fast")).toThrow(TypeError);
  expect(() => applyDelta(source, delta, { verifyChecksum: "no" })).toThrow(TypeError);
});

test("wrong option values are RangeErrors", () => {
  expect(() => createDelta(source, target, { level: "best" })).toThrow(RangeError);
  for (const maxTargetSize of [-1, Number.NaN]) {
    expect(() => applyDelta(source, delta, { maxTargetSize })).toThrow(RangeError);
  }
});
