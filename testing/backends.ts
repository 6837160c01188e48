import { vi } from "vitest";

/** A fresh copy of the engine, which sees `platform` as the global `WebAssembly` for as long as it lives. */
export async function engineOn(platform) {
  vi.resetModules();
  const engine = await import("../packages/engine/src/index");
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
  return Object.fromEntries(Object.entries(engine).map(([name, member]) => [name, within(member)]));
}

export const engines = { wasm: await engineOn(WebAssembly), js: await engineOn(undefined) };
export const LEVELS = ["fast", "default", "max", "classic"];
