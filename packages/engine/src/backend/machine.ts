import { findClassicCopies, findCopies, selectSource, setEffort, skipText } from "../kernel";
import { selectMemory } from "../kernel/primitives";
import { KERNEL_MODULE } from "./modules.generated";
import { compile, instantiate } from "./wasm";

const scriptKernel = { findClassicCopies, findCopies, selectSource, setEffort, skipText };
type Kernel = typeof scriptKernel;

/** The kernel on one backend, with a memory of its own. */
export interface Machine {
  readonly backend: "wasm" | "js";
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly view: DataView;
  /** Returns the kernel, pointed at this memory until another machine is entered. */
  enter(): Kernel;
}

/** New memory is slow to touch, so a machine up to this size serves the next job. A larger one is dropped. */
const KEPT_BYTES = 2 ** 25;
const SMALLEST_BYTES = 2 ** 20;

let module: WebAssembly.Module | null | undefined;
let idle: Machine | undefined;

function createMachine(size: number): Machine {
  if (module === undefined) module = compile(KERNEL_MODULE);
  const instance = instantiate<Kernel>(module, size);
  const bytes = instance?.bytes ?? new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  if (instance) return { backend: "wasm", bytes, view, enter: () => instance.code };
  const enter = (): Kernel => {
    selectMemory(bytes, view);
    return scriptKernel;
  };
  return { backend: "js", bytes, view, enter };
}

/** A machine with at least `size` bytes of arbitrary content, for one job alone until it is released. */
export function acquireMachine(size: number): Machine {
  if (size > KEPT_BYTES) return createMachine(size);
  const machine = idle;
  idle = undefined;
  if (machine && machine.bytes.length >= size) return machine;
  return createMachine(Math.max(SMALLEST_BYTES, 2 ** Math.ceil(Math.log2(size))));
}

export function releaseMachine(machine: Machine): void {
  if (machine.bytes.length <= KEPT_BYTES) idle = machine;
  // The JavaScript kernel must not hold on to a dropped memory.
  else selectMemory(new Uint8Array(0), new DataView(new ArrayBuffer(0)));
}

/**
 * The backend in use: `"wasm"`, or `"js"` where WebAssembly SIMD is missing or forbidden.
 * Both give the same deltas.
 */
export function getBackend(): "wasm" | "js" {
  const machine = acquireMachine(SMALLEST_BYTES);
  releaseMachine(machine);
  return machine.backend;
}
