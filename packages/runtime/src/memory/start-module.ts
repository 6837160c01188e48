import type { WorkMemory } from "./work-memory";

const modules = /* @__PURE__ */ new Map<string, WebAssembly.Module | undefined>();

/** The reverse of `spell` in the script that compiles the kernels. */
function decode(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 124) bytes[length] = 90 * (code - 124);
    else bytes[length++] += (code - 9) % 90;
  }
  return bytes.subarray(0, length);
}

/** Starts an inlined module on work memory. Gives nothing where WebAssembly SIMD is missing or forbidden. */
export function startModule(text: string, { wasmMemory }: WorkMemory): object | undefined {
  try {
    if (!modules.has(text)) {
      // One attempt only: a content security policy reports each.
      modules.set(text, undefined);
      modules.set(text, new WebAssembly.Module(decode(text)));
    }
    const module = modules.get(text);
    return module && wasmMemory && new WebAssembly.Instance(module, { env: { memory: wasmMemory } }).exports;
  } catch {
    return undefined;
  }
}
