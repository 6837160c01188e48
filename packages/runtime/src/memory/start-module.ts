import { toModule } from "./inlined-module";
import type { WorkMemory } from "./work-memory";

const modules = /* @__PURE__ */ new Map<string, WebAssembly.Module | undefined>();

/**
 * Starts a kernel's module on work memory. Gives nothing where WebAssembly SIMD is missing or forbidden.
 * `shipped` is the inlined text, or in the build for workerd an imported file, so only `toModule` may look into it.
 */
export function startModule(shipped: string, { wasmMemory }: WorkMemory): object | undefined {
  try {
    if (!modules.has(shipped)) {
      // One attempt only: a content security policy reports each.
      modules.set(shipped, undefined);
      modules.set(shipped, toModule(shipped));
    }
    const module = modules.get(shipped);
    return module && wasmMemory && new WebAssembly.Instance(module, { env: { memory: wasmMemory } }).exports;
  } catch {
    return undefined;
  }
}
