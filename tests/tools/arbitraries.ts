import fc from "fast-check";
import { noise } from "./bytes";

/** Lengths at and around the widths of words, vectors, keys and digits. */
const length = fc.oneof(
  fc.nat(70),
  fc
    .tuple(fc.constantFrom(16, 32, 64, 128, 1024, 4096), fc.integer({ min: -2, max: 2 }))
    .map(([a, b]) => a + b),
  fc.nat(6000),
);

const edits = (fresh) =>
  fc.array(
    fc.record({
      kind: fc.constantFrom("insert", "delete", "replace", "move", "repeat"),
      at: fc.nat(9973),
      to: fc.nat(9973),
      span: fc.oneof(fc.nat(8), fc.nat(400)),
      fresh,
    }),
    { maxLength: 10 },
  );

function edit(items, steps) {
  const result = [...items];
  for (const { kind, at, to, span, fresh } of steps) {
    const start = at % (result.length + 1);
    const piece = result.slice(start, start + span);
    if (kind !== "insert" && kind !== "repeat") result.splice(start, span);
    if (kind === "insert" || kind === "replace") result.splice(start, 0, ...fresh);
    if (kind === "move" || kind === "repeat") result.splice(to % (result.length + 1), 0, ...piece);
  }
  return result;
}

const bytes = fc
  .tuple(length, fc.nat(), fc.constantFrom(1, 2, 4, 256), fc.constantFrom(0, 0x61, 0xfe))
  .map(([size, seed, alphabet, base]) => noise(size, seed, alphabet).map((byte) => byte + base));
const byteEdits = edits(fc.uint8Array({ maxLength: 40 }));

/** Successive versions of some bytes. */
export const byteVersions = (count) =>
  fc
    .tuple(bytes, fc.array(byteEdits, { minLength: count - 1, maxLength: count - 1 }))
    .map(([first, steps]) => {
      const versions = [first];
      for (const step of steps) versions.push(Uint8Array.from(edit(versions.at(-1), step)));
      return versions;
    });

export const bytePair = fc.oneof({ arbitrary: byteVersions(2), weight: 5 }, fc.tuple(bytes, bytes));

/** Characters that share first or last bytes, so that matches tend to end inside them. */
const CHARACTERS = [..."ab \néèАѐ货贷🟢🔴\ufeff\0:"];
const characters = (size, seed) =>
  Array.from(noise(size, seed, CHARACTERS.length), (index) => CHARACTERS[index]);
const textEdits = edits(fc.array(fc.constantFrom(...CHARACTERS), { maxLength: 6 }));

/** Successive versions of a string. */
export const textVersions = (count) =>
  fc
    .tuple(length, fc.nat(), fc.array(textEdits, { minLength: count - 1, maxLength: count - 1 }))
    .map(([size, seed, steps]) => {
      const versions = [characters(size, seed)];
      for (const step of steps) versions.push(edit(versions.at(-1), step));
      return versions.map((version) => version.join(""));
    });

export const textPair = textVersions(2);
