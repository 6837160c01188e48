import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { byteVersions, textVersions } from "../../../../tests/tools/arbitraries";
import { engines } from "../../../../tests/tools/backends";
import { coded, expectBytes, join, latin1, noise, utf8 } from "../../../../tests/tools/bytes";

const MIB = 2 ** 20;
const level = fc.constantFrom("fast", "default");
const changed = (source, step) => source.map((byte, index) => (index % step === 5 ? byte ^ 1 : byte));

describe.each(Object.entries(engines))("%s", (_, { createDelta, prepareSource }) => {
  function expectPlainResults(prepared, source, target, options = {}) {
    const delta = prepared.createDelta(target, { text: options.text });
    expectBytes(delta, createDelta(source, target, options));
    expectBytes(prepared.applyDelta(delta), target);
  }

  test("gives the deltas of createDelta, whatever came before", () => {
    fc.assert(
      fc.property(byteVersions(4), level, ([source, ...targets], level) => {
        const prepared = prepareSource(source, { level });
        for (const target of [...targets, ...targets])
          expectPlainResults(prepared, source, target, { level });
        prepared.release();
      }),
    );
  });

  test("gives the text deltas of createDelta", () => {
    fc.assert(
      fc.property(textVersions(3), (versions) => {
        const [source, ...targets] = versions.map(utf8);
        const prepared = prepareSource(source);
        for (const target of targets) expectPlainResults(prepared, source, target, { text: true });
        prepared.release();
      }),
    );
  });

  test("tables that one target has filled do not shape the next delta", () => {
    const source = noise(200_000, 1, 2);
    const shuffled = source.map(
      (_, index) => source[(index + 7919 * Math.floor(index / 21)) % source.length],
    );
    const prepared = prepareSource(source);
    for (const target of [shuffled, changed(source, 9000), changed(source, 17), shuffled])
      expectPlainResults(prepared, source, target);
    prepared.release();
  });

  test("more sources than fit in their shared memory take turns", { tags: ["slow"] }, () => {
    const sources = Array.from({ length: 14 }, (_, seed) => noise(MIB + 1001 * seed, seed + 1, 4));
    const prepared = sources.map((source) => prepareSource(source));
    prepared[3].release();
    for (const index of [0, 13, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 0, 13])
      expectPlainResults(prepared[index], sources[index], changed(sources[index].subarray(900_000), 501));
    for (const each of prepared) each.release();
  });

  test.each([
    [100, 9 * MIB],
    [3 * MIB, 100],
    [3 * MIB, 3 * MIB],
  ])("a source of %d bytes takes a target of %d", { tags: ["slow"] }, (sourceSize, targetSize) => {
    const source = noise(sourceSize);
    const target = join(changed(source, 4001).subarray(9), noise(targetSize, 2)).subarray(0, targetSize);
    const prepared = prepareSource(source);
    expectPlainResults(prepared, source, target);
    expectPlainResults(prepared, source, source);
    prepared.release();
  });
});

const { applyDelta, createDelta, prepareSource } = engines.wasm;

test("a source too large to hold with an index still works", { tags: ["slow"] }, () => {
  const source = new Uint8Array(193 * MIB);
  const target = noise(100_000);
  source.set(target, 150 * MIB);
  const prepared = prepareSource(source);
  source.fill(0);
  const delta = prepared.createDelta(target);
  expect(delta.length).toBeLessThan(100);
  expectBytes(prepared.applyDelta(delta), target);
});

test("later changes to the source or to a result do no harm", () => {
  const source = noise(3000);
  const target = changed(source, 500);
  const delta = createDelta(source, target);
  const prepared = prepareSource(source);
  const first = prepared.applyDelta(delta);
  for (const bytes of [source, prepared.createDelta(target), prepared.applyDelta(delta)]) bytes.fill(0);
  expectBytes(prepared.createDelta(target), delta);
  expectBytes(first, target);
});

test("it serves on after an error", () => {
  const source = join([0xff], noise(300));
  const prepared = prepareSource(source);
  expect(() => prepared.createDelta(utf8("a"), { text: true })).toThrow(coded("INVALID_TEXT"));
  expect(() => prepared.createDelta(utf8("a"), { text: true })).toThrow(coded("INVALID_TEXT"));
  expect(() => prepared.applyDelta(latin1("3\n3@0,0;"))).toThrow(coded("CHECKSUM_MISMATCH"));
  expect(() => prepared.applyDelta(latin1("3\n3@0,0;"), { maxTargetSize: 2 })).toThrow(coded("TOO_LARGE"));
  expectBytes(applyDelta(source, prepared.createDelta(source)), source);
});

test("a released source throws, may be released again, and leaves others whole", () => {
  const [one, other] = [prepareSource([1, 2, 3]), prepareSource([4, 5, 6])];
  one.release();
  one.release();
  expect(() => one.createDelta([1])).toThrow("The prepared source has been released.");
  expect(() => one.applyDelta(latin1("0\n0;"))).toThrow("The prepared source has been released.");
  createDelta(noise(9 * MIB), noise(9));
  expect([...other.applyDelta(latin1("3\n3@0,0;"), { verifyChecksum: false })]).toEqual([4, 5, 6]);
});

test.each(["max", "classic"])("level %s is refused", (level) => {
  expect(() => prepareSource([], { level })).toThrow(`level must be one of default, fast, got ${level}`);
});

test("a delta cannot have another level than its source was prepared for", () => {
  const prepared = prepareSource([1], { level: "fast" });
  expect(() => prepared.createDelta([2], { level: "max" })).toThrow(/^level must be fast/);
  expectBytes(prepared.createDelta([2], { level: "fast" }), createDelta(Uint8Array.of(1), [2]));
});
