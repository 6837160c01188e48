// Inputs on which a hash of a few bytes says little or nothing about where they belong.
import { type Random, seeded } from "./random";
import type { Pair, PairSet } from "./set";

const MEAN_EDIT_DISTANCE = 4096;
const RECORD_BYTES = 64;

function filled(size: number, byteAt: (index: number) => number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let index = 0; index < size; index++) bytes[index] = byteAt(index);
  return bytes;
}

/** Pairs `source` with a copy that has a few bytes inserted, deleted or replaced here and there. */
function edited(source: Uint8Array, random: Random, freshByte: () => number = () => random(256)): Pair {
  const parts = [];
  for (let offset = 0; offset < source.length; offset += random(9)) {
    const length = 1 + random(2 * MEAN_EDIT_DISTANCE);
    parts.push(source.subarray(offset, offset + length), filled(random(9), freshByte));
    offset += length;
  }
  return [source, Buffer.concat(parts)];
}

function records(size: number, random: Random): Pair {
  const write = (bytes: Buffer, at: number, id: number): number =>
    bytes.write(`${String(id).padStart(10, "0")} ACTIVE ${String(random(10000)).padStart(12, "0")}`, at);
  const count = size / RECORD_BYTES;
  const [before, after] = [Buffer.alloc(size, " "), Buffer.alloc(2 * size, " ")];
  for (let id = 0; id < count; id++) write(before, id * RECORD_BYTES, id);
  let end = 0;
  for (let id = 0; id < count; id++) {
    // Of 200 records, one is deleted, one gets a new one after it, and one changes.
    const fate = random(200);
    if (fate !== 0 && fate !== 2) end += before.copy(after, end, id * RECORD_BYTES, (id + 1) * RECORD_BYTES);
    if (fate === 1 || fate === 2) {
      write(after, end, fate === 1 ? 1e9 + id : id);
      end += RECORD_BYTES;
    }
  }
  return [before, after.subarray(0, end)];
}

const GENERATORS: Record<string, (size: number, random: Random) => Pair> = {
  zeros: (size, random) => [
    new Uint8Array(size),
    filled(size, () => (random(MEAN_EDIT_DISTANCE) ? 0 : random(256))),
  ],
  period: (size, random) =>
    edited(
      filled(size, (index) => 97 + (index % 7)),
      random,
    ),
  records,
  "two-letter": (size, random) =>
    edited(
      filled(size, () => 97 + random(2)),
      random,
      () => 97 + random(2),
    ),
  unrelated: (size, random) => [filled(size, () => random(256)), filled(size, () => random(256))],
};

/** `size` is a power of two, which is the worst case of Fossil's hash. */
export function hardSets(size: number): PairSet[] {
  return Object.entries(GENERATORS).map(([name, generate]) => ({
    name,
    kind: "hard",
    load: () => [generate(size, seeded(2))],
    loadScaled: (scale) => [generate(scale * size, seeded(2))],
  }));
}
