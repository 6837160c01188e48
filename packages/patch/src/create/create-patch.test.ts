import { readFileSync } from "node:fs";
import { brotliCompressSync } from "node:zlib";
import { acquireMemory, releaseMemory } from "@fossildelta/runtime/memory/work-memory";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { coded, expectBytes, join, noise, utf8 } from "../../../../tests/tools/bytes";
import { ROOT } from "../../../../tests/tools/command";
import { PROCESSORS, programPair } from "../../../../tests/tools/programs";
import { applyPatch, createPatch, describePatch } from "../index";

const LEVELS = ["default", "max"];
const NOTHING = new Uint8Array(0);
const texts = [1, 2].map((version) => readFileSync(`${ROOT}samples/timetable-v${version}.json`));

async function roundTrip(source, target, level) {
  const patch = await createPatch(source, target, { level });
  expectBytes(await applyPatch(source, patch), target);
  return patch;
}

afterEach(() => void vi.unstubAllGlobals().restoreAllMocks());

describe.each(LEVELS)("at level %s", (level) => {
  test("any edits of any bytes come back", async () => {
    const piece = fc.record({
      from: fc.nat(3000),
      length: fc.nat(900),
      fresh: fc.uint8Array({ maxLength: 9 }),
    });
    const property = fc.asyncProperty(
      fc.nat(3000),
      fc.constantFrom(1, 2, 20, 256),
      fc.array(piece, { maxLength: 12 }),
      async (size, alphabet, pieces) => {
        const source = noise(size, size, alphabet);
        await roundTrip(
          source,
          join(...pieces.flatMap(({ from, length, fresh }) => [source.subarray(from, from + length), fresh])),
          level,
        );
      },
    );
    await fc.assert(property, { numRuns: 120 });
  });

  test.each(Object.keys(PROCESSORS))(
    "addresses that move in %s code cost under a third of a byte each",
    async (processor) => {
      const [source, target] = programPair(processor, 1000);
      // The new functions and the changed instructions take about this much.
      const fresh = 1000;
      const addresses = (1000 * 20 * 2) / 9;
      expect((await roundTrip(source, target, level)).length).toBeLessThan(fresh + addresses / 3);
    },
  );

  test("noise grows by at most 0.1% and 128 bytes, also between parts that shrink", async () => {
    for (const size of [0, 1, 700, 300_000])
      expect((await roundTrip(noise(size, 1), noise(size, 2), level)).length).toBeLessThanOrEqual(
        1.001 * size + 128,
      );
    const patch = await roundTrip(texts[0], join(texts[1], noise(100_000), texts[1]), level);
    expect(describePatch(patch, { contents: true }).bytes.stored).toBeGreaterThan(99_000);
  });

  test("with no source it compresses about as well as Brotli", async () => {
    const text = readFileSync(`${ROOT}pnpm-lock.yaml`).subarray(0, 60_000);
    expect((await roundTrip(NOTHING, text, level)).length).toBeLessThan(
      1.05 * brotliCompressSync(text).length,
    );
  });

  test("JavaScript gives the same bytes as WebAssembly, whatever the memory held before", {
    tags: ["slow"],
  }, async () => {
    const pairs = [
      texts,
      [NOTHING, noise(3000, 1, 30)],
      ...Object.keys(PROCESSORS).map((name) => programPair(name, 700)),
    ];
    const patches = [];
    for (const [index, [source, target]] of pairs.entries()) {
      const memory = acquireMemory(2 ** 25);
      memory.words.fill(0x5a3c1e0f * (index + 1));
      releaseMemory(memory);
      patches.push(await roundTrip(source, target, level));
    }
    vi.resetModules();
    vi.stubGlobal("WebAssembly", undefined);
    // One level gets its hashes from Web Crypto, and the other from the library.
    vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
    if (level === "max") vi.stubGlobal("crypto", undefined);
    const script = await import("../index");
    for (const [index, [source, target]] of pairs.entries()) {
      expectBytes(await script.createPatch(source, target, { level }), patches[index]);
      expectBytes(await script.applyPatch(source, patches[index]), target);
    }
  });
});

test("content that fills several blocks comes back", async () => {
  expect((await roundTrip(NOTHING, noise(150_000, 1, 100))).length).toBeGreaterThan(120_000);
});

test.each(LEVELS)(
  "at the level %s, runs of zeros at the edges of a window are no copies from outside it",
  async (level) => {
    const zeros = (length) => new Uint8Array(length);
    for (const source of [NOTHING, zeros(1), Uint8Array.of(7), zeros(40), join(noise(40), zeros(3))])
      for (const length of [1, 2, 16, 32, 100, 5000]) {
        expect((await roundTrip(source, zeros(length), level)).length).toBeLessThan(130);
        await roundTrip(source, join(zeros(length), noise(50), zeros(length)), level);
      }
  },
);

test("jobs that run at once do not disturb each other", async () => {
  const pairs = ["arm", "x86", "wasm"].map((name) => programPair(name, 600));
  const together = await Promise.all(pairs.map(([source, target]) => roundTrip(source, target)));
  for (const [index, pair] of pairs.entries()) expectBytes(together[index], await createPatch(...pair));
});

test("progress rises to the target's size, and an abort ends the work", async () => {
  const [source, target] = programPair("x86", 2000);
  const seen = [];
  await createPatch(source, target, { onProgress: ({ done }) => seen.push(done) });
  expect([seen.length > 3, seen.at(-1), seen.toSorted((a, b) => a - b)]).toEqual([true, target.length, seen]);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort("enough") };
  await expect(createPatch(source, target, options)).rejects.toBe("enough");
});

test("wrong arguments are named", async () => {
  await expect(createPatch("a", utf8("b"))).rejects.toThrow(/^source must be/);
  await expect(createPatch(NOTHING, NOTHING, { level: "fast" })).rejects.toThrow(
    /^level must be default or max/,
  );
  await expect(createPatch(NOTHING, NOTHING, null)).rejects.toThrow(/^options must be/);
  await expect(createPatch(NOTHING, new Uint8Array(2 ** 32))).rejects.toEqual(coded("TOO_LARGE"));
});
