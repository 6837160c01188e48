/** The memory that a job works in, with the kernels that have been started on it. */
export interface WorkMemory {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly view: DataView;
  readonly words: Int32Array;
  /** Absent where WebAssembly is missing or refuses the memory. */
  readonly wasmMemory: WebAssembly.Memory | undefined;
  /** The kernels that have been started on it, by name. */
  readonly kernels: Record<string, object | undefined>;
  /** Whether `lendMemory` has given it to a job that has not yet released it. */
  isBusy: boolean;
}

/** Code may read and write this far past the ends of a range, so ranges lie at least this far apart. */
export const MARGIN = 64;
/** Memory up to this size is kept and reused, because fresh pages are slow to touch. */
export const KEPT_BYTES = 33554432;
/**
 * Memory up to this size is reused too, but only until the garbage collector takes it. Larger memory is dropped at
 * once.
 */
const LOOSELY_KEPT_BYTES = 134217728;
const SMALLEST_BYTES = 1048576;
const PAGE_BYTES = 65536;
/**
 * A browser has addresses for about a hundred WebAssembly memories, and collects garbage several times before
 * it refuses one more. So only this many jobs that wait get one at a time.
 */
const MAX_LENT = 16;

let hasMadeWasmMemory = false;
let idle: WorkMemory | undefined;
let looselyIdle: WeakRef<WorkMemory> | undefined;
/** The references are weak, since a stream that is abandoned never releases its memory. */
let lent: WeakRef<WorkMemory>[] = [];

/** The address for the range that follows `length` bytes at `address`. */
export function after(address: number, length: number): number {
  return (address + length + 2 * MARGIN) & -MARGIN;
}

function plainMemory(size: number): WorkMemory {
  return memoryOver(new ArrayBuffer(size), undefined);
}

function memoryOver(buffer: ArrayBuffer, wasmMemory: WebAssembly.Memory | undefined): WorkMemory {
  return {
    bytes: new Uint8Array(buffer),
    view: new DataView(buffer),
    words: new Int32Array(buffer, 0, Math.floor(buffer.byteLength / 4)),
    wasmMemory,
    kernels: {},
    isBusy: false,
  };
}

function createMemory(size: number): WorkMemory {
  try {
    const pages = Math.ceil(size / PAGE_BYTES);
    const wasmMemory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    hasMadeWasmMemory = true;
    return memoryOver(wasmMemory.buffer, wasmMemory);
  } catch {
    return plainMemory(size);
  }
}

/**
 * The idle memory, if it has at least `size` bytes. It is not reserved, so the caller must neither wait nor start
 * another job.
 */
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

/**
 * `acquireMemory` for a job that waits. While many such jobs run, it gives a plain buffer, on which kernels run as
 * JavaScript.
 */
export function lendMemory(size: number): WorkMemory {
  if (size > KEPT_BYTES || typeof WeakRef !== "function") return acquireMemory(size);
  lent = lent.filter((reference) => reference.deref()?.isBusy);
  if (lent.length >= MAX_LENT) return plainMemory(size);
  const memory = acquireMemory(size);
  memory.isBusy = true;
  lent.push(new WeakRef(memory));
  return memory;
}

export function releaseMemory(memory: WorkMemory): void {
  const size = memory.bytes.length;
  memory.isBusy = false;
  // Keeping plain memory would keep later jobs from WebAssembly.
  if (!memory.wasmMemory && hasMadeWasmMemory) return;
  if (size <= KEPT_BYTES) idle = idleMemory(size) ?? memory;
  else if (size <= LOOSELY_KEPT_BYTES && typeof WeakRef === "function") looselyIdle = new WeakRef(memory);
}
