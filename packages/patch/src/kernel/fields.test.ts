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
