import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { engineOn, engines } from "../../../../tests/tools/backends";
import { noise } from "../../../../tests/tools/bytes";

test("WebAssembly is used where it exists, and JavaScript elsewhere", () => {
  expect([engines.wasm.getBackend(), engines.js.getBackend()]).toEqual(["wasm", "js"]);
});

test.each(["Module", "Instance", "Memory"])(
  "a refused WebAssembly.%s falls back, with the same delta",
  async (name) => {
    class Refused {
      constructor() {
        throw new Error("refused");
      }
    }
    const engine = await engineOn(Object.create(WebAssembly, { [name]: { value: Refused } }));
    const pair = [noise(5000), noise(5000).fill(0, 100, 120)];
    expect(engine.createDelta(...pair)).toEqual(engines.wasm.createDelta(...pair));
    expect(engine.getBackend()).toBe("js");
  },
);

test.each(["", "delete globalThis.WebAssembly;"])(
  "memory is given back after a large job %s",
  { tags: ["slow"] },
  (setUp) => {
    const script = `${setUp}
    const { createDelta } = await import("${new URL("../../dist/index.js", import.meta.url)}");
    const bytes = new Uint8Array(2 ** 26);
    const before = process.memoryUsage().external;
    createDelta(bytes, bytes);
    for (let round = 0; round < 3; round++) await new Promise((done) => setTimeout(done, 20, gc()));
    console.log(process.memoryUsage().external - before, bytes.length);`;
    const kept = execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script]);
    expect(Number.parseInt(kept, 10)).toBeLessThan(2 ** 22);
  },
);
