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
import { selectMemory } from "../kernel/primitives";
import { acquireMachine, MARGIN, type Machine, releaseMachine, start } from "./machine";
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

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);
const NO_VIEW = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(0));

/** The kernel, pointed at `machine` until another one is entered. */
export function enterKernel(machine: Machine): Kernel {
  machine.kernel ??= start(KERNEL_MODULE, machine) ?? script;
  if (machine.kernel === script) selectMemory(machine.bytes, machine.view);
  return machine.kernel as Kernel;
}

/** Releases a machine, and keeps the JavaScript kernel from holding on to its memory. */
export function leaveKernel(machine: Machine): void {
  if (machine.kernel === script) selectMemory(NO_BYTES, NO_VIEW);
  releaseMachine(machine);
}

/**
 * The backend in use: `"wasm"`, or `"js"` where WebAssembly SIMD is missing or forbidden.
 * Both give the same deltas.
 */
export function getBackend(): "wasm" | "js" {
  const machine = acquireMachine(MARGIN);
  const kernel = enterKernel(machine);
  leaveKernel(machine);
  return kernel === script ? "js" : "wasm";
}
