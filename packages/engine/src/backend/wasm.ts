const PAGE_BYTES = 65536;

export interface WasmInstance<Exports> {
  code: Exports;
  bytes: Uint8Array<ArrayBuffer>;
}

/** Compiles an inlined module, or returns null where WebAssembly or its SIMD is missing or forbidden. */
export function compile(base64: string): WebAssembly.Module | null {
  try {
    const text = atob(base64);
    const binary = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) binary[index] = text.charCodeAt(index);
    return new WebAssembly.Module(binary);
  } catch {
    return null;
  }
}

/** Starts `module` on at least `size` bytes of new memory, or returns null if the platform refuses. */
export function instantiate<Exports>(
  module: WebAssembly.Module | null,
  size: number,
): WasmInstance<Exports> | null {
  if (!module) return null;
  try {
    const pages = Math.ceil(size / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const code = new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
    return { code, bytes: new Uint8Array(memory.buffer) };
  } catch {
    return null;
  }
}
