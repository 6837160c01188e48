import type { WorkMemory } from "./work-memory";

const modules = /* @__PURE__ */ new Map<string, WebAssembly.Module | undefined>();

function fromHex(hex: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(hex.length / 2);
  // Quicker than parseInt in code that runs once. "0" is 48, and "a" is 48 + 39 + 10.
  for (let at = 0; at < hex.length; at += 2)
    bytes[at >> 1] = 16 * ((hex.charCodeAt(at) - 48) % 39) + ((hex.charCodeAt(at + 1) - 48) % 39);
  return bytes;
}

/** Starts an inlined module on work memory. Gives nothing where WebAssembly SIMD is missing or forbidden. */
export function startModule(hex: string, { wasmMemory }: WorkMemory): object | undefined {
  try {
    if (!modules.has(hex)) {
      // One attempt only: a content security policy reports each.
      modules.set(hex, undefined);
      modules.set(hex, new WebAssembly.Module(fromHex(hex)));
    }
    const module = modules.get(hex);
    return module && wasmMemory && new WebAssembly.Instance(module, { env: { memory: wasmMemory } }).exports;
  } catch {
    return undefined;
  }
}
