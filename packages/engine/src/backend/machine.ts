/** A memory, and what has been started on it. */
export interface Machine {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly view: DataView;
  /** Absent where WebAssembly is missing or refuses the memory. */
  readonly memory: WebAssembly.Memory | undefined;
  kernel?: object;
  assembler?: object;
}

/** Code may read and write this far past the ends of a range, so ranges lie at least this far apart. */
export const MARGIN = 64;
/** New memory is slow to touch, so a machine up to this size serves the next job. */
export const KEPT_BYTES = 33554432;
/** One up to this size does so until the garbage collector takes it. A larger one is dropped at once. */
const LOOSELY_KEPT_BYTES = 134217728;
const SMALLEST_BYTES = 1048576;
const PAGE_BYTES = 65536;

const modules = /* @__PURE__ */ new Map<string, WebAssembly.Module | undefined>();
let idle: Machine | undefined;
let looselyIdle: WeakRef<Machine> | undefined;

/** The address for the range that follows `length` bytes at `address`. */
export function after(address: number, length: number): number {
  return (address + length + 2 * MARGIN) & -MARGIN;
}

function createMachine(size: number): Machine {
  const pages = Math.ceil(size / PAGE_BYTES);
  let memory: WebAssembly.Memory | undefined;
  try {
    memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {}
  const buffer = memory?.buffer ?? new ArrayBuffer(size);
  return {
    bytes: new Uint8Array(buffer),
    view: new DataView(buffer),
    memory,
    kernel: undefined,
    assembler: undefined,
  };
}

/** The idle machine, if it has `size` bytes. It serves a job that neither waits nor starts another. */
export function idleMachine(size: number): Machine | undefined {
  return idle && idle.bytes.length >= size ? idle : undefined;
}

/** A machine with at least `size` bytes of arbitrary content, for one job alone until it is released. */
export function acquireMachine(size: number): Machine {
  if (size > LOOSELY_KEPT_BYTES) return createMachine(size);
  const machine = size > KEPT_BYTES ? looselyIdle?.deref() : idle;
  if (size > KEPT_BYTES) looselyIdle = undefined;
  else idle = undefined;
  if (machine && machine.bytes.length >= size) return machine;
  return createMachine(Math.max(SMALLEST_BYTES, 2 ** (32 - Math.clz32(size - 1))));
}

export function releaseMachine(machine: Machine): void {
  const size = machine.bytes.length;
  if (size <= KEPT_BYTES) idle = idleMachine(size) ?? machine;
  else if (size <= LOOSELY_KEPT_BYTES && typeof WeakRef === "function") looselyIdle = new WeakRef(machine);
}

function fromHex(hex: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(hex.length / 2);
  // Quicker than parseInt in code that runs once. "0" is 48, and "a" is 48 + 39 + 10.
  for (let at = 0; at < hex.length; at += 2)
    bytes[at >> 1] = 16 * ((hex.charCodeAt(at) - 48) % 39) + ((hex.charCodeAt(at + 1) - 48) % 39);
  return bytes;
}

/** Starts an inlined module on a machine. Gives nothing where WebAssembly SIMD is missing or forbidden. */
export function start(hex: string, { memory }: Machine): object | undefined {
  try {
    if (!modules.has(hex)) {
      // One attempt only: a content security policy reports each.
      modules.set(hex, undefined);
      modules.set(hex, new WebAssembly.Module(fromHex(hex)));
    }
    const module = modules.get(hex);
    return module && memory && new WebAssembly.Instance(module, { env: { memory } }).exports;
  } catch {
    return undefined;
  }
}
