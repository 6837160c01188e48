import { startModule } from "@fossildelta/runtime/memory/start-module";
import { acquireMemory } from "@fossildelta/runtime/memory/work-memory";
import { expect, test } from "vitest";
import { expectBytes, noise } from "../../../../tests/tools/bytes";
import { MODEL_MODULE, startModelScript } from "../kernels.generated";
import { DATA, WASM, X86_64 } from "./layout";

test("WebAssembly and JavaScript find the same fields in any bytes", () => {
  const size = 1 << 20;
  const memory = acquireMemory(DATA + 2 * size);
  memory.bytes.fill(0).set(noise(size), DATA);
  const kindsBy = ({ fieldAt }, content) =>
    Uint8Array.from({ length: size }, (_, at) => fieldAt(content, DATA + at, at));
  for (let content = WASM; content <= X86_64; content++) {
    const found = kindsBy(startModule(MODEL_MODULE, memory), content);
    expect(found.filter(Boolean).length).toBeGreaterThan(100);
    expectBytes(found, kindsBy(startModelScript(memory), content));
  }
});

test.each([
  ["WebAssembly", (memory) => startModule(MODEL_MODULE, memory)],
  ["JavaScript", startModelScript],
])("in %s, a run of bytes without scores ends at the next field", (_, start) => {
  const size = 1 << 18;
  const memory = acquireMemory(DATA + 2 * size);
  memory.bytes.fill(0).set(noise(size), DATA);
  const { fieldAt, runLength } = start(memory);
  for (let content = WASM; content <= X86_64; content++) {
    const ends = [];
    for (let at = 0; at < size; at++) {
      at += runLength(DATA + at, size - at, content, at);
      if (at < size) ends.push(at);
    }
    const places = Array.from({ length: size }, (_, at) => at);
    expect(ends).toEqual(places.filter((at) => fieldAt(content, DATA + at, at) !== 0));
  }
});
