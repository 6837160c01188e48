import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { bytePair } from "../../../tests/tools/arbitraries";
import { LEVELS } from "../../../tests/tools/backends";
import { coded, collect, expectBytes, join, latin1, noise, streamOf } from "../../../tests/tools/bytes";
import cases from "../../../tests/tools/cases.json";
import { virtualBlob } from "../../../tests/tools/virtual-blob";
import { applyDeltaStream, createDelta, createDeltaStream } from "./index";

const MIB = 2 ** 20;
const source = noise(3 * MIB + 5);
const target = join(source.subarray(MIB), noise(2.5 * MIB, 2), source.subarray(0, 777));
const delta = createDelta(source, target);
const pause = () => new Promise((resume) => setTimeout(resume, 50));

test("streams give what the functions in memory give, in any chunks", async () => {
  await fc.assert(
    fc.asyncProperty(
      bytePair,
      fc.constantFrom(...LEVELS),
      fc.constantFrom(1, 3, 1000),
      async ([before, after], level, step) => {
        const made = await collect(
          createDeltaStream(new Blob([before]), new File([after], "name"), { level }),
        );
        expectBytes(made, createDelta(before, after, { level }));
        expectBytes(
          await collect(applyDeltaStream(new Blob([before]), streamOf(new Uint8Array(made), step))),
          after,
        );
      },
    ),
    { numRuns: 80 },
  );
});

test("inputs of several windows do too, with a fetch body as the delta", async () => {
  expectBytes(await collect(createDeltaStream(new Blob([source]), new Blob([target]))), delta);
  expectBytes(await collect(applyDeltaStream(new Blob([source]), new Response(delta).body)), target);
});

test.each(cases.apply)("a byte at a time: $name", async (entry) => {
  const stream = applyDeltaStream(latin1(entry.source), streamOf(latin1(entry.delta), 1), {
    maxTargetSize: 2 ** 30,
  });
  if (entry.error) await expect(collect(stream)).rejects.toEqual(coded(entry.error));
  else expectBytes(await collect(stream), latin1(entry.target));
});

test("a wrong source ends the stream in an error, short of the target's size", async () => {
  const seen = [];
  const sink = new WritableStream({ write: (chunk) => void seen.push(chunk) });
  await expect(applyDeltaStream(noise(source.length, 9), delta).pipeTo(sink)).rejects.toEqual(
    coded("CHECKSUM_MISMATCH"),
  );
  expect(join(...seen.map((chunk) => chunk.subarray(0, 1))).length * MIB).toBeLessThan(target.length);
});

test("4 GiB is refused at once, by name", () => {
  const huge = virtualBlob(2 ** 32);
  expect(() => createDeltaStream(huge, target)).toThrow(/4 GiB/);
  expect(() => createDeltaStream(source, huge)).toThrow(coded("TOO_LARGE"));
  expect(() => applyDeltaStream(huge, delta)).toThrow(coded("TOO_LARGE"));
});

test.each(["max", "classic"])("%s refuses a gigabyte and names the way round", async (level) => {
  await expect(collect(createDeltaStream(virtualBlob(2 ** 30), target, { level }))).rejects.toThrow(
    /"default"/,
  );
});

describe.each([
  ["create", (options) => createDeltaStream(source, target, options), source.length + target.length],
  ["apply", (options) => applyDeltaStream(source, delta, options), target.length],
])("%s", (_, open, total) => {
  test("reports progress up to the total", async () => {
    const reports = [];
    await collect(open({ onProgress: (progress) => reports.push(progress) }));
    expect(reports.length).toBeGreaterThan(3);
    expect(reports).toEqual(reports.toSorted((left, right) => left.done - right.done));
    expect(reports.at(-1)).toEqual({ done: total, total });
  });

  test("works only as far as it is read, and no further once cancelled", async () => {
    const onProgress = vi.fn();
    const reader = open({ onProgress }).getReader();
    await pause();
    expect(onProgress).not.toHaveBeenCalled();
    await reader.read();
    await pause();
    await reader.cancel();
    await pause();
    expect(onProgress.mock.lastCall[0].done).toBeLessThan(total - 2 * MIB);
  });

  test("fails with the reason of an abort, before or during the work", async () => {
    await expect(collect(open({ signal: AbortSignal.abort("before") }))).rejects.toBe("before");
    const controller = new AbortController();
    await expect(
      collect(open({ signal: controller.signal, onProgress: () => controller.abort("during") })),
    ).rejects.toBe("during");
  });
});

test("an abort cancels a delta stream that has stalled", async () => {
  const cancel = vi.fn();
  const stream = applyDeltaStream(source, new ReadableStream({ cancel }), {
    signal: AbortSignal.timeout(20),
  });
  await expect(collect(stream)).rejects.toMatchObject({ name: "TimeoutError" });
  expect(cancel).toHaveBeenCalledOnce();
});

test.each(LEVELS)("progress at level %s ends at its total", async (level) => {
  for (const after of [noise(0), noise(900)]) {
    const onProgress = vi.fn();
    await collect(createDeltaStream(noise(500), after, { level, onProgress }));
    expect(onProgress).toHaveBeenLastCalledWith({ done: 500 + after.length, total: 500 + after.length });
  }
});

test("a long job lets timers run", async () => {
  const slow = createDeltaStream(source, target, { level: "max", signal: AbortSignal.timeout(1) });
  await expect(collect(slow)).rejects.toMatchObject({ name: "TimeoutError" });
});

test("jobs under way at once keep apart", async () => {
  const results = await Promise.all(
    [1, 2, 3].map(() =>
      collect(applyDeltaStream(new Blob([source]), createDeltaStream(new Blob([source]), target))),
    ),
  );
  for (const result of results) expectBytes(result, target);
});
