import { isUtf8 } from "node:buffer";
import { expect, test } from "vitest";
import { engines } from "../../../../tests/tools/backends";
import { collect, expectBytes, join, noise, utf8 } from "../../../../tests/tools/bytes";
import { virtualBlob } from "../../../../tests/tools/virtual-blob";
import { applyDeltaStream, createDeltaStream, getDeltaTargetSize } from "../index";

const MIB = 2 ** 20;
const LARGEST = 2 ** 32 - 1;

test("blocks from all over the largest source are copies", { tags: ["slow"] }, async () => {
  const islands = [0, 2 ** 31 - 100_000, 3 * 2 ** 30 + 1, LARGEST - 600_000].map((offset, seed) => [
    offset,
    noise(600_000, seed + 1),
  ]);
  const source = virtualBlob(LARGEST, islands);
  const target = join(
    ...islands.toReversed().flatMap(([, bytes]) => [bytes.subarray(0, 9000), [1, 2], bytes.subarray(9003)]),
  );
  const delta = await collect(createDeltaStream(source, target));
  expect(delta.length).toBeLessThan(200);
  expectBytes(await collect(applyDeltaStream(source, delta)), target);
});

test("a target past 2 GiB is made and applied", { tags: ["slow"] }, async () => {
  const island = noise(MIB);
  const source = join(new Uint8Array(4 * MIB), island);
  const size = 2 ** 31 + 3 * MIB + 1;
  const delta = await collect(createDeltaStream(source, virtualBlob(size, [[size - MIB, island]])));
  expect([getDeltaTargetSize(delta), delta.length < 30_000]).toEqual([size, true]);
  let tail = [];
  for await (const chunk of applyDeltaStream(source, delta)) tail = [tail.at(-1), chunk];
  expectBytes(Buffer.concat(tail).subarray(-MIB), island);
});

test("scattered pieces of a large text give one text delta on both backends, near the size from a held source", {
  tags: ["slow"],
}, () => {
  const text = utf8(Array.from(noise(MIB), (byte) => String.fromCodePoint(0x8d00 + byte)).join(""));
  const source = new Uint8Array(193 * MIB);
  source.set(text, 20 * MIB + 1);
  const pieces = Array.from(noise(900, 5), (byte, index) =>
    text.subarray(12_000 * byte + 3 * index).subarray(0, 1500 + 3 * byte),
  );
  const target = join(...pieces.flatMap((piece) => [piece, utf8("é")]));
  const delta = engines.wasm.createDelta(source, target, { text: true });
  expectBytes(engines.js.createDelta(source, target, { text: true }), delta);
  expectBytes(engines.wasm.applyDelta(source, delta), target);
  expect(isUtf8(delta)).toBe(true);
  expect(delta.length).toBeLessThan(
    1.15 * engines.wasm.createDelta(source.subarray(0, 24 * MIB), target, { text: true }).length,
  );
});

test("the padding of records does not hide where they have moved to", { tags: ["slow"] }, () => {
  const table = Buffer.alloc(12 * MIB, " ");
  const fields = noise(table.length / 4);
  for (let at = 0; at < table.length; at += 64) table.set(fields.subarray(at / 4, at / 4 + 16), at);
  const source = new Uint8Array(193 * MIB);
  source.set(table);
  const parts = Array.from({ length: 400 }, (_, part) =>
    table.subarray(part * 28_800 + 64, (part + 1) * 28_800),
  );
  const target = join(...parts.slice(200), ...parts.slice(0, 200));
  const delta = engines.wasm.createDelta(source, target);
  expectBytes(engines.wasm.applyDelta(source, delta), target);
  expect(delta.length).toBeLessThan(40 * parts.length);
});
