import { describe, expect, test } from "vitest";
import { engines } from "../../../../tests/tools/backends";
import { expectBytes, join, noise, utf8 } from "../../../../tests/tools/bytes";

const SIZE = 2 ** 18;
const sparse = (seed) =>
  noise(SIZE, seed).map((byte, index, all) => (byte === 0 && all[index + 1] < 16 ? 1 + all[index + 2] : 0));
const records = (width) =>
  utf8(Array.from({ length: SIZE / width }, (_, id) => `${id}`.padStart(12, "0").padEnd(width)).join(""));
/** Drops `gap` bytes in every 5000 or so, and swaps the halves. */
const reworked = (source, gap) =>
  join(
    ...Array.from({ length: 50 }, (_, piece) =>
      source.subarray(((piece + 25) % 50) * 5120 + gap).subarray(0, 5120 - gap),
    ),
  );

describe.each([
  ["zeros with sparse edits", new Uint8Array(SIZE), sparse(1)],
  ["moved sparse data", sparse(1), reworked(sparse(1), 3)],
  [
    "a short period",
    noise(SIZE).map((_, index) => index % 7),
    reworked(
      noise(SIZE).map((_, index) => index % 7),
      3,
    ),
  ],
  ["narrow records", records(32), reworked(records(32), 32)],
  ["wide records", records(256), reworked(records(256), 256)],
  ["two letters", noise(SIZE, 1, 2), reworked(noise(SIZE, 1, 2), 3)],
])("%s", (_, source, target) => {
  test("default is within 1.1 times Fossil's size, alike on both backends", () => {
    const delta = engines.wasm.createDelta(source, target);
    expectBytes(engines.js.createDelta(source, target), delta);
    expectBytes(engines.wasm.applyDelta(source, delta), target);
    expect(delta.length).toBeLessThanOrEqual(
      1.1 * engines.wasm.createDelta(source, target, { level: "classic" }).length,
    );
  });
});
