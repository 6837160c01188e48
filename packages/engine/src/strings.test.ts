import fc from "fast-check";
import * as peer from "fossil-delta";
import { describe, expect, test } from "vitest";
import { textPair } from "../../../tests/tools/arbitraries";
import { engines, LEVELS } from "../../../tests/tools/backends";
import { coded, expectBytes, utf8 } from "../../../tests/tools/bytes";
import cases from "../../../tests/tools/cases.json";

const { wasm, js } = engines;

describe.each(LEVELS)("level %s", (level) => {
  test("a string delta is well-formed and round-trips exactly", () => {
    fc.assert(
      fc.property(textPair, ([source, target]) => {
        const delta = wasm.createStringDelta(source, target, { level });
        expect(delta.isWellFormed()).toBe(true);
        expect(js.createStringDelta(source, target, { level })).toBe(delta);
        for (const engine of [wasm, js]) expect(engine.applyStringDelta(source, delta)).toBe(target);
        expect(wasm.getStringDeltaTargetSize(delta)).toBe(utf8(target).length);
        expect(utf8(delta).length).toBeLessThanOrEqual(utf8(target).length + 21);
        expectBytes(peer.applyDelta(utf8(source), utf8(delta)), utf8(target));
        // The peer drops a leading BOM when it decodes.
        expect(peer.applyStringDelta(source, delta)).toBe(target.replace(/^\ufeff/, ""));
      }),
      { examples: cases.strings.map(({ source, target }) => [[source, target]]) },
    );
  });
});

test("a lone surrogate is refused", () => {
  expect(() => wasm.createStringDelta("a\ud83d", "a")).toThrow(coded("INVALID_TEXT"));
  expect(() => wasm.createStringDelta("a", "\ude00a")).toThrow(coded("INVALID_TEXT"));
  expect(() => wasm.applyStringDelta("a", "3\n3:\ud83d0;")).toThrow(coded("INVALID_TEXT"));
});

test("a target that cuts a character is refused, not patched up", () => {
  expect(() => wasm.applyStringDelta("é", "1\n1@0,330000;")).toThrow(coded("INVALID_TEXT"));
});
