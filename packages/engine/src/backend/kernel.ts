import { startModule } from "@fossildelta/runtime/memory/start-module";
import {
  acquireMemory,
  MARGIN,
  plainMemory,
  releaseMemory,
  type WorkMemory,
} from "@fossildelta/runtime/memory/work-memory";
import { selectMemory } from "@fossildelta/runtime/primitives/memory";
import {
  addAnchors,
  findAnchors,
  findClassicCopies,
  findCopies,
  indexClassicSource,
  runForward,
  selectAnchors,
  selectClassicSource,
  selectSource,
  setEffort,
  skipText,
} from "../kernel";
import { KERNEL_MODULE } from "./modules.generated";

// Not a namespace import, which bundlers would keep even where nothing creates a delta.
const script = {
  addAnchors,
  findAnchors,
  selectAnchors,
  findClassicCopies,
  findCopies,
  indexClassicSource,
  runForward,
  selectClassicSource,
  selectSource,
  setEffort,
  skipText,
};
export type Kernel = typeof script;

const NO_MEMORY = /* @__PURE__ */ plainMemory(0);

/** The kernel, pointed at `memory` until another one is entered. */
export function enterKernel(memory: WorkMemory): Kernel {
  memory.kernel ??= startModule(KERNEL_MODULE, memory) ?? script;
  if (memory.kernel === script) selectMemory(memory);
  return memory.kernel as Kernel;
}

/** Releases work memory, and keeps the JavaScript kernel from holding on to its memory. */
export function leaveKernel(memory: WorkMemory): void {
  if (memory.kernel === script) selectMemory(NO_MEMORY);
  releaseMemory(memory);
}

/**
 * The backend in use: `"wasm"`, or `"js"` where WebAssembly SIMD is missing or forbidden.
 * Both give the same deltas.
 */
export function getBackend(): "wasm" | "js" {
  const memory = acquireMemory(MARGIN);
  const kernel = enterKernel(memory);
  leaveKernel(memory);
  return kernel === script ? "js" : "wasm";
}
