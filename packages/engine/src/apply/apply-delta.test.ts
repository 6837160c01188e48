import { describe, expect, test } from "vitest";
import { engineOn, engines } from "../../../../tests/tools/backends";
import { coded, expectBytes, latin1, noise } from "../../../../tests/tools/bytes";
import cases from "../../../../tests/tools/cases.json";

function expectCase({ applyDelta }, { source, delta, target, error }) {
  if (error) expect(() => applyDelta(latin1(source), latin1(delta))).toThrow(coded(error));
  else expect(applyDelta(latin1(source), latin1(delta))).toEqual(latin1(target));
}

describe.each(Object.entries(engines))("%s", (backend, engine) => {
  test.each(cases.apply)("$name, as the first job and as a later one", async (entry) => {
    expectCase(await engineOn(backend === "wasm" ? WebAssembly : undefined), entry);
    engine.getBackend();
    expectCase(engine, entry);
  });

  test("a target too large for the kept memory is built in place", () => {
    const source = noise(17_000_003);
    const target = source.slice(5).fill(7, 1000, 1100);
    expectBytes(engine.applyDelta(source, engine.createDelta(source, target)), target);
  });
});

const { applyDelta, getDeltaTargetSize } = engines.wasm;

test("verifyChecksum: false lets another source through", () => {
  expect(applyDelta(latin1("abc"), latin1("3\n3@0,0;"), { verifyChecksum: false })).toEqual(latin1("abc"));
});

test("maxTargetSize is inclusive", () => {
  const delta = latin1("B\nB:Test String3U9pwb;");
  expect(applyDelta(latin1(""), delta, { maxTargetSize: 11 })).toHaveLength(11);
  expect(() => applyDelta(latin1(""), delta, { maxTargetSize: 10 })).toThrow(coded("TOO_LARGE"));
});

test.each(["W0000\n3@0,0;", "1W000\n3@0,0;", "W0000\nW0000@0,0;"])("%j allocates no target", (delta) => {
  const before = process.memoryUsage().external;
  expect(() => applyDelta(latin1("abc"), latin1(delta))).toThrow(/Expected/);
  expect(process.memoryUsage().external - before).toBeLessThan(2 ** 20);
});

test("getDeltaTargetSize reads the header alone", () => {
  expect(getDeltaTargetSize(latin1("3~~~~~\nanything"))).toBe(2 ** 32 - 1);
  expect(() => getDeltaTargetSize(latin1("{}"))).toThrow(coded("BAD_HEADER"));
});
