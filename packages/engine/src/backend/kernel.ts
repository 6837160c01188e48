import { startModule } from "@fossildelta/runtime/memory/start-module";
import {
  acquireMemory,
  MARGIN,
  releaseMemory,
  type WorkMemory,
} from "@fossildelta/runtime/memory/work-memory";
import { KERNEL_MODULE, startKernelScript } from "./modules.generated";

export type Kernel = typeof import("../kernel");

/** The kernel that works on `memory`. */
export function kernelOf(memory: WorkMemory): Kernel {
  memory.kernels.matcher ??= startModule(KERNEL_MODULE, memory) ?? startKernelScript(memory);
  return memory.kernels.matcher as Kernel;
}

/**
 * The backend in use: `"wasm"`, or `"js"` where WebAssembly SIMD is missing or forbidden.
 * Both give the same deltas.
 */
export function getBackend(): "wasm" | "js" {
  const memory = acquireMemory(MARGIN);
  const instance = startModule(KERNEL_MODULE, memory);
  releaseMemory(memory);
  return instance ? "wasm" : "js";
}
