import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bytePair } from "../../../../tests/tools/arbitraries";
import { engines } from "../../../../tests/tools/backends";
import { coded, expectBytes, join, latin1, noise } from "../../../../tests/tools/bytes";
import cases from "../../../../tests/tools/cases.json";

const ways = Object.entries(engines).flatMap(([backend, engine]) => [
  [`applyDelta, ${backend}`, engine.applyDelta],
  [
    `a prepared source, ${backend}`,
    (source, delta, options) => {
      const prepared = engine.prepareSource(source);
      try {
        return prepared.applyDelta(delta, options);
      } finally {
        prepared.release();
      }
    },
  ],
]);
const { applyDelta, createDelta } = engines.wasm;

describe.each(ways)("%s", (_, apply) => {
  function expectFilled(source, target, lead, spare) {
    const around = new Uint8Array(lead + target.length + spare).fill(0xaa);
    const result = apply(source, createDelta(source, target), { into: around.subarray(lead) });
    expect([result.buffer === around.buffer, result.byteOffset]).toEqual([true, lead]);
    expectBytes(result, target);
    expectBytes(around, join(Array(lead).fill(0xaa), target, Array(spare).fill(0xaa)));
  }

  test("writes at the start of into, and touches nothing around the target", () => {
    fc.assert(
      fc.property(bytePair, fc.nat(9), fc.nat(70), (pair, ...room) => expectFilled(...pair, ...room)),
    );
  });

  test.each([8191, 8192, 8193, 10_239, 10_240, 10_241, 300_001])(
    "segments cross blocks in a target of %d bytes",
    (size) => {
      const source = noise(size);
      expectFilled(source, source, 1, 0);
      expectFilled(source, join(noise(size >> 1, 2), source.subarray(size >> 1)), 0, 3);
    },
  );

  test("a source and a delta too large for the kept memory work too", { tags: ["slow"] }, () => {
    const source = noise(34_000_000);
    expectFilled(source, join(source.subarray(9, 99_999), noise(9_000_000, 2)), 2, 2);
  });

  test("gives the results and errors of a plain apply", () => {
    for (const { source, delta, target, error } of cases.apply.filter(({ delta }) =>
      /^\w{1,2}\n/.test(delta),
    )) {
      const act = () => apply(latin1(source), latin1(delta), { into: new Uint8Array(4096) });
      if (error) expect(act).toThrow(coded(error));
      else expect(act()).toEqual(latin1(target));
    }
  });

  test("an into that is too short is refused, and left as it was", () => {
    const into = latin1("xy");
    expect(() => apply(latin1("abc"), latin1("3\n3@0,0;"), { into })).toThrow(
      new RangeError("into must hold the target's 3 bytes, got 2"),
    );
    expect(into).toEqual(latin1("xy"));
  });

  test("an into may lie beside the delta, but not overlap it", () => {
    const all = latin1("3\n3@0,0;...");
    const act = (start) =>
      apply(latin1("abc"), all.subarray(0, 8), { into: all.subarray(start), verifyChecksum: false });
    expect(() => act(7)).toThrow(new RangeError("into must not overlap the delta"));
    expect(act(8)).toEqual(latin1("abc"));
  });

  test.each([[null], [[0, 0, 0]], [new ArrayBuffer(3)], [new Uint16Array(3)]])("%o is no into", (into) => {
    expect(() => apply(latin1("abc"), latin1("3\n3@0,0;"), { into })).toThrow(/^into must be a Uint8Array/);
  });
});

test("an into that overlaps the source is refused", () => {
  const source = latin1("abc");
  expect(() => applyDelta(source.buffer, latin1("3\n3@0,0;"), { into: source })).toThrow(
    new RangeError("into must not overlap the source"),
  );
});

test("the result has the type of into, whatever that of the source", () => {
  const result = applyDelta([1, 2], createDelta([1, 2], [3]), { into: Buffer.alloc(5) });
  expect(result).toEqual(Buffer.from([3]));
});
