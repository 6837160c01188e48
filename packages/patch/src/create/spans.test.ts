import { MemoryInput } from "@fossildelta/runtime/jobs/input";
import { divert, joinBytes, resultOf } from "@fossildelta/runtime/jobs/job";
import { expect, test } from "vitest";
import { expectBytes, join, noise } from "../../../../tests/tools/bytes";
import { hashInput } from "../hashing/hash-input";
import { startHash } from "../hashing/start-hash";
import { applyPatch } from "../index";
import { encodeFile } from "./encode-file";
import { forEachSpan } from "./spans";

const MIB = 1 << 20;
const LIMITS = { whole: 8 * MIB, target: 3 * MIB, source: 4 * MIB };
const NOTHING = new Uint8Array(0);

function spansOf(source, target) {
  const spans = [];
  const note = (span) => spans.push(span) && [];
  resultOf(forEachSpan(new MemoryInput(source), new MemoryInput(target), LIMITS, note));
  return spans;
}

async function roundTrip(source, target) {
  const inputs = [source, target].map((bytes) => new MemoryInput(bytes));
  const [before, after] = inputs.map((input) => resultOf(hashInput(input, startHash())));
  const chunks = [];
  const job = encodeFile(...inputs, { source: before, target: after }, { level: "default", limits: LIMITS });
  resultOf(divert(job, (chunk) => chunks.push(chunk)));
  const patch = joinBytes(chunks);
  expectBytes(await applyPatch(source, patch), target);
  return patch;
}

test("windows find parts that have moved far, and copy from the window before", async () => {
  const source = noise(10 * MIB);
  const fresh = noise(50_000, 2);
  const target = join(
    source.subarray(8 * MIB, -700_000),
    fresh,
    source.subarray(0, 400_000),
    fresh,
    source.subarray(3 * MIB, 6 * MIB),
  );
  expect(spansOf(source, target).map(({ kept }) => kept > 0)).toEqual([false, true, false]);
  expect((await roundTrip(source, target)).length).toBeLessThan(51_000);
});

test("a span keeps nothing if what it repeats is in the source too", () => {
  const source = noise(5 * MIB);
  const part = source.subarray(0, MIB);
  const spans = spansOf(source, join(part, noise(1000, 2), part, part, noise(1000, 3), part));
  expect(spans.map(({ kept }) => kept)).toEqual([0, 0, 0]);
});

test("a span that repeats nothing passes on what a later one needs", async () => {
  const first = noise(3 * MIB);
  const target = join(first, noise(3 * MIB, 2), first.subarray(MIB), noise(MIB, 3));
  expect(spansOf(NOTHING, target).map(({ kept }) => kept)).toEqual([0, 2 * MIB, 5 * MIB]);
  expect((await roundTrip(NOTHING, target)).length).toBeLessThan(7 * MIB + 2000);
});

test("a later span with nothing to copy from may start with zeros", async () => {
  const target = join(noise(3 * MIB), new Uint8Array(3 * MIB), noise(3 * MIB, 2));
  expect(spansOf(NOTHING, target).map(({ kept }) => kept)).toEqual([0, 0, 0]);
  expect((await roundTrip(NOTHING, target)).length).toBeLessThan(6 * MIB + 2000);
});

test("a span can keep what the span before has kept, even if that one is all noise", async () => {
  const [first, second] = [1, 2].map((seed) => noise(3 * MIB, seed));
  // A few repeated bytes make the second span keep the first.
  second.set(first.subarray(0, 100_000));
  const target = join(first, second, first.subarray(MIB), second.subarray(0, MIB));
  expect(spansOf(NOTHING, target).map(({ kept }) => kept)).toEqual([0, 3 * MIB, 5 * MIB]);
  expect((await roundTrip(NOTHING, target)).length).toBeLessThan(6 * MIB - 90_000);
});
