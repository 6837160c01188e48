// The build for workerd uses this file in place of `inlined-module.ts`.

/**
 * The module in what an import of a `.wasm` file gave. workerd gives it compiled, and some bundlers give its bytes.
 * @throws If it is anything else, such as a URL or a function, or if compiling is forbidden.
 */
export function toModule(imported: unknown): WebAssembly.Module {
  return imported instanceof WebAssembly.Module ? imported : new WebAssembly.Module(imported as BufferSource);
}
