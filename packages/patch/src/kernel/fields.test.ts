import { startModule } from "@fossildelta/runtime/memory/start-module";
import { acquireMemory } from "@fossildelta/runtime/memory/work-memory";
import { expect, test } from "vitest";
import { noise } from "../../../../tests/tools/bytes";
import { CODER_MODULE, startModelScript } from "../kernels.generated";
import { DATA, WASM, X86_64 } from "./layout";

test("WebAssembly and JavaScript find the same fields in any bytes", () => {
  const size = 1 << 20;
  const memory = acquireMemory(DATA + 2 * size);
  memory.bytes.fill(0).set(noise(size), DATA);
  const placesBy = ({ quietLength }, content) => {
    const places = [];
    for (let at = 0; at < size; at++) {
      at += quietLength(DATA + at, size - at, content, at, 0);
      places.push(at);
    }
    return places;
  };
  for (let content = WASM; content <= X86_64; content++) {
    const found = placesBy(startModule(CODER_MODULE, memory), content);
    expect(found.length).toBeGreaterThan(100);
    expect(found.join()).toBe(placesBy(startModelScript(memory), content).join());
  }
});
