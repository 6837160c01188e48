import {
  close,
  closeSync,
  fstatSync,
  open,
  openSync,
  read,
  readSync,
  type Stats,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { toBytes, typeName } from "../arguments";
import { checkSize, type Input, MemoryInput } from "../jobs/input";
import { PIECE_BYTES } from "../jobs/job";
import { checkPath, naming, type Path, renamed, systemError } from "./paths";

/** A file, or in its place bytes or a stream of them. */
export type FileInput = Path | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array>;
type Chunks = AsyncIterator<Uint8Array>;

/** A stream longer than this waits in a temporary file. */
const HELD_BYTES = 1 << 23;

function rejectChange(path: string): never {
  throw systemError("INPUT_CHANGED", "the file changed while it was read", path);
}

/** Reads block, since they mostly come from the page cache, where waiting would cost more than reading. */
function seekable(descriptor: number, size: number, path: string): Input {
  return {
    size,
    read(position, length, into, offset) {
      try {
        for (let done = 0; done < length; ) {
          done +=
            readSync(descriptor, into, offset + done, length - done, position + done) || rejectChange(path);
        }
      } catch (error) {
        throw renamed(error, path);
      }
      return undefined;
    },
  };
}

async function* readInOrder(descriptor: number, path: string): AsyncGenerator<Uint8Array> {
  const piece = new Uint8Array(PIECE_BYTES);
  for (;;) {
    const { bytesRead } = await naming(path, () => promisify(read)(descriptor, piece, 0, piece.length, null));
    if (bytesRead === 0) return;
    yield piece.subarray(0, bytesRead);
  }
}

/** A Node stream that fails before its turn would end the process. Its error is thrown once it is read. */
export function holdErrors(values: readonly FileInput[]): void {
  for (const value of values) (value as Partial<NodeJS.EventEmitter> | undefined)?.on?.("error", () => {});
}

/** The inputs of one job. */
export class OpenInputs {
  readonly #signal: AbortSignal | undefined;
  readonly #files: { descriptor: number; path: string; stats: Stats }[] = [];
  readonly #closers: (() => unknown)[] = [];

  constructor(signal: AbortSignal | undefined) {
    this.#signal = signal;
  }

  /** Opens an input as it is: for reading in any order, or, if it is a stream or a pipe, in order only. */
  async open(value: FileInput, name: string): Promise<Input | Chunks> {
    if (ArrayBuffer.isView(value) || typeName(value) === "ArrayBuffer")
      return new MemoryInput(toBytes(value as Uint8Array, name));
    if (Symbol.asyncIterator in Object(value)) return this.#abortable(value as AsyncIterable<Uint8Array>);
    const path = checkPath(value as Path, name);
    const descriptor = await promisify(open)(path, "r");
    const stats = fstatSync(descriptor);
    // The files of /proc and /sys take no space, and have not the size that they claim.
    const isMadeUp = stats.blocks === 0 && stats.size <= PIECE_BYTES;
    if (!stats.isFile() || isMadeUp) return this.#abortable(readInOrder(descriptor, path), descriptor);
    this.#closers.push(() => closeSync(descriptor));
    this.#files.push({ descriptor, path, stats });
    return seekable(descriptor, stats.size, path);
  }

  /** Opens an input for reading in any order. The format limits a source or a target. */
  async seek(value: FileInput, name: "source" | "target" | "delta"): Promise<Input> {
    const opened = await this.open(value, name);
    const input = "next" in opened ? await this.#spool(opened, name) : opened;
    if (name !== "delta") checkSize(input.size, name);
    return input;
  }

  checkUnchanged(): void {
    for (const { descriptor, path, stats } of this.#files) {
      const { size, mtimeMs } = fstatSync(descriptor);
      if (size !== stats.size || mtimeMs !== stats.mtimeMs) rejectChange(path);
    }
  }

  close(): void {
    for (const closer of this.#closers.splice(0)) closer();
    this.#files.length = 0;
  }

  /** A stream may stall for ever, so an abort does not wait for it. */
  #abortable(stream: AsyncIterable<Uint8Array>, descriptor?: number): Chunks {
    const signal = this.#signal;
    const chunks = stream[Symbol.asyncIterator]();
    this.#closers.push(async () => {
      // This waits for a read under way, which must not find its descriptor closed and reused.
      await chunks.return?.()?.catch(() => {});
      if (descriptor !== undefined) close(descriptor, () => {});
    });
    const next = (): ReturnType<Chunks["next"]> =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        const abort = (): void => reject(signal?.reason);
        signal?.addEventListener("abort", abort);
        chunks
          .next()
          .then(resolve, reject)
          .finally(() => signal?.removeEventListener("abort", abort));
      });
    return { next };
  }

  async #spool(chunks: Chunks, name: string): Promise<Input> {
    const held: Uint8Array[] = [];
    let descriptor: number | undefined;
    let size = 0;
    for (let step = await chunks.next(); !step.done; step = await chunks.next()) {
      const chunk = toBytes(step.value, `a chunk of the ${name}`);
      size += chunk.length;
      if (name !== "delta") checkSize(size, name);
      // A stream may reuse its buffer, so what is held is a copy.
      held.push(size > HELD_BYTES ? chunk : new Uint8Array(chunk));
      if (size <= HELD_BYTES) continue;
      await naming(tmpdir(), () => {
        descriptor ??= this.#openUnnamed();
        for (const bytes of held.splice(0)) writeFileSync(descriptor, bytes);
      });
    }
    return descriptor === undefined
      ? new MemoryInput(Buffer.concat(held))
      : seekable(descriptor, size, tmpdir());
  }

  /** A temporary file without a name, which so cannot be left behind. */
  #openUnnamed(): number {
    const path = join(tmpdir(), `fossildelta-${Math.random().toString(36).slice(2)}.tmp`);
    const descriptor = openSync(path, "wx+", 0o600);
    this.#closers.push(() => closeSync(descriptor));
    unlinkSync(path);
    return descriptor;
  }
}
