/** A memory, and what has been started on it. */
export interface WorkMemory {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly view: DataView;
  /** Absent where WebAssembly is missing or refuses the memory. */
  readonly wasmMemory: WebAssembly.Memory | undefined;
  kernel?: object;
  copier?: object;
}

/** Code may read and write this far past the ends of a range, so ranges lie at least this far apart. */
export const MARGIN = 64;
/** New memory is slow to touch, so work memory up to this size serves the next job. */
export const KEPT_BYTES = 33554432;
/** One up to this size does so until the garbage collector takes it. A larger one is dropped at once. */
const LOOSELY_KEPT_BYTES = 134217728;
const SMALLEST_BYTES = 1048576;
const PAGE_BYTES = 65536;

let idle: WorkMemory | undefined;
let looselyIdle: WeakRef<WorkMemory> | undefined;

/** The address for the range that follows `length` bytes at `address`. */
export function after(address: number, length: number): number {
  return (address + length + 2 * MARGIN) & -MARGIN;
}

function createMemory(size: number): WorkMemory {
  const pages = Math.ceil(size / PAGE_BYTES);
  let wasmMemory: WebAssembly.Memory | undefined;
  try {
    wasmMemory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {}
  const buffer = wasmMemory?.buffer ?? new ArrayBuffer(size);
  return {
    bytes: new Uint8Array(buffer),
    view: new DataView(buffer),
    wasmMemory,
    kernel: undefined,
    copier: undefined,
  };
}

/** The idle memory, if it has `size` bytes. It serves a job that neither waits nor starts another. */
export function idleMemory(size: number): WorkMemory | undefined {
  return idle && idle.bytes.length >= size ? idle : undefined;
}

/** Work memory with at least `size` bytes of arbitrary content, for one job alone until it is released. */
export function acquireMemory(size: number): WorkMemory {
  if (size > LOOSELY_KEPT_BYTES) return createMemory(size);
  const memory = size > KEPT_BYTES ? looselyIdle?.deref() : idle;
  if (size > KEPT_BYTES) looselyIdle = undefined;
  else idle = undefined;
  if (memory && memory.bytes.length >= size) return memory;
  return createMemory(Math.max(SMALLEST_BYTES, 2 ** (32 - Math.clz32(size - 1))));
}

export function releaseMemory(memory: WorkMemory): void {
  const size = memory.bytes.length;
  if (size <= KEPT_BYTES) idle = idleMemory(size) ?? memory;
  else if (size <= LOOSELY_KEPT_BYTES && typeof WeakRef === "function") looselyIdle = new WeakRef(memory);
}
