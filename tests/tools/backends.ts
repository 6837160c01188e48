import { vi } from "vitest";

/** A fresh copy of the engine, which sees `platform` as the global `WebAssembly` for as long as it lives. */
export async function engineOn(platform) {
  vi.resetModules();
  const engine = await import("../../packages/engine/src/index");
  const within =
    (member) =>
    (...args) => {
      const real = globalThis.WebAssembly;
      globalThis.WebAssembly = platform;
      try {
        return member(...args);
      } finally {
        globalThis.WebAssembly = real;
      }
    };
  const members = Object.fromEntries(Object.entries(engine).map(([name, member]) => [name, within(member)]));
  // The methods of what these give start kernels too.
  const withMethods = (object) => new Proxy({}, { get: (_, name) => within(object[name].bind(object)) });
  return { ...members, prepareSource: (...args) => withMethods(members.prepareSource(...args)) };
}

export const engines = { wasm: await engineOn(WebAssembly), js: await engineOn(undefined) };
export const LEVELS = ["fast", "default", "max", "classic"];
