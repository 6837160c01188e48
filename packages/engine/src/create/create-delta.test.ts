import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import * as peer from "fossil-delta";
import { describe, expect, test } from "vitest";
import { bytePair } from "../../../../tests/tools/arbitraries";
import { engines, LEVELS } from "../../../../tests/tools/backends";
import { coded, expectBytes, join, noise, utf8 } from "../../../../tests/tools/bytes";
import { fossilDelta, hasFossil } from "../../../../tests/tools/fossil";

const { wasm, js } = engines;
const MIB = 2 ** 20;

describe.each(LEVELS)("level %s", (level) => {
  test("both backends write one delta, which they and fossil-delta apply", () => {
    fc.assert(
      fc.property(bytePair, ([source, target]) => {
        const delta = wasm.createDelta(source, target, { level });
        expectBytes(js.createDelta(source, target, { level }), delta);
        for (const { applyDelta } of [wasm, js, peer]) expectBytes(applyDelta(source, delta), target);
        expect(delta.length).toBeLessThanOrEqual(target.length + 21);
      }),
    );
  });

  test.skipIf(!hasFossil)("fossil applies it", () => {
    fc.assert(
      fc.property(bytePair, ([source, target]) => {
        expectBytes(fossilDelta("apply", source, wasm.createDelta(source, target, { level })), target);
      }),
      { numRuns: 40 },
    );
  });

  test("copies and inserts that span megabytes stay whole", { tags: ["slow"] }, () => {
    const source = noise(2.5 * MIB + 77);
    const fresh = noise(1.2 * MIB, 2);
    const target = join(source.subarray(MIB), fresh, source.subarray(5, MIB), fresh);
    const delta = wasm.createDelta(source, target, { level });
    expectBytes(wasm.applyDelta(source, delta), target);
    expectBytes(js.createDelta(source, target, { level }), delta);
    expect(delta.length).toBeLessThan(2 * fresh.length + 50);
  });

  test("a long text is cut only between characters", () => {
    const text = Array.from(noise(500_000), (byte) => String.fromCodePoint(0x8d00 + byte)).join("");
    const [source, target] = [utf8(text), utf8(`a${text.replaceAll("货", "贷")}`)];
    const delta = wasm.createDelta(source, target, { level, text: true });
    expect(isUtf8(delta)).toBe(true);
    expectBytes(wasm.applyDelta(source, delta), target);
  });
});

test("applies the deltas of fossil-delta", () => {
  fc.assert(
    fc.property(bytePair, ([source, target]) => {
      expectBytes(wasm.applyDelta(source, peer.createDelta(source, target)), target);
    }),
  );
});

test.skipIf(!hasFossil)("classic equals fossil byte for byte", { tags: ["slow"] }, () => {
  const examples = [
    [[noise(0), noise(0)]],
    [[noise(16), noise(16)]],
    [[noise(17), noise(0)]],
    [[noise(17), noise(17)]],
  ];
  fc.assert(
    fc.property(bytePair, ([source, target]) => {
      expectBytes(
        wasm.createDelta(source, target, { level: "classic" }),
        fossilDelta("create", source, target),
      );
    }),
    { examples, numRuns: 400 },
  );
});

test("text: true accepts exactly what is UTF-8", () => {
  const edges = [0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5];
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...edges), { maxLength: 4 }),
      fc.constantFrom(wasm, js),
      (bytes, engine) => {
        const target = Uint8Array.from(bytes);
        const create = () => engine.createDelta(noise(0), target, { text: true });
        if (isUtf8(target)) expect(isUtf8(create())).toBe(true);
        else expect(create).toThrow(coded("INVALID_TEXT"));
      },
    ),
    { numRuns: 5000 },
  );
});
