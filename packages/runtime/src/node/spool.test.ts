import { expect, test } from "vitest";
import { expectBytes, noise } from "../../../../tests/tools/bytes";
import { Spool } from "./spool";

test.each([0, 1, 4999, 5000, 5001, 20_000])("a spool with room for 5000 bytes gives back %d", (size) => {
  const bytes = noise(size);
  const spool = new Spool(5000);
  // The chunks share one buffer, as those of a stream may.
  const buffer = new Uint8Array(37);
  for (let offset = 0; offset < size; offset += buffer.length) {
    const chunk = bytes.subarray(offset, offset + buffer.length);
    buffer.set(chunk);
    spool.add(buffer.subarray(0, chunk.length));
  }
  const input = spool.finish();
  const found = new Uint8Array(input.size);
  input.read(0, input.size, found, 0);
  spool.close();
  expect(found.length).toBe(size);
  expectBytes(found, bytes);
});
