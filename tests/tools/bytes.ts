import { expect } from "vitest";

export const latin1 = (text) => new Uint8Array(Buffer.from(text, "latin1"));
export const utf8 = (text) => new TextEncoder().encode(text);
export const join = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Uint8Array.from(part))));

/** Seeded bytes, drawn from the first `alphabet` values. */
export function noise(length, seed = 1, alphabet = 256) {
  const bytes = new Uint8Array(length);
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  for (let index = 0; index < length; index++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    bytes[index] = (state >>> 8) % alphabet;
  }
  return bytes;
}

/** Quicker than `toEqual` on megabytes, and shorter when it fails. */
export function expectBytes(actual, expected) {
  if (Buffer.compare(actual, expected) === 0) return;
  const at = Math.max(
    0,
    Uint8Array.from(actual).findIndex((byte, index) => byte !== expected[index]),
  );
  const around = (bytes) => ({ length: bytes.length, at, bytes: [...bytes.subarray(at, at + 16)] });
  expect(around(actual)).toEqual(around(expected));
}

export const coded = (code) => expect.objectContaining({ name: "DeltaError", code });

export async function collect(stream) {
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** A stream of `bytes` in chunks of `step`. */
export function streamOf(bytes, step) {
  let offset = 0;
  const pull = (controller) => {
    if (offset < bytes.length) controller.enqueue(bytes.slice(offset, offset + step));
    else controller.close();
    offset += step;
  };
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}
