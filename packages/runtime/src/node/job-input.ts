import { toBytes, typeName } from "../arguments";
import { unlessAborted } from "../jobs/abort";
import { borrowedInput, checkSize, chunksOf, type Input, type NextChunk, passOn } from "../jobs/input";
import type { Job } from "../jobs/job";
import { type Opened, openFile } from "./file-input";
import { checkPath, type Path } from "./paths";
import { Spool } from "./spool";

/** A file, or in its place bytes or a stream of them. */
export type FileInput = Path | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array>;

type Stream = AsyncIterable<Uint8Array> &
  Partial<ReadableStream<Uint8Array> & NodeJS.EventEmitter & { destroy(): void }>;

function openStream(stream: Stream): Opened {
  // A Node stream that fails before its turn would end the process. Its error is thrown once it is read.
  stream.on?.("error", () => {});
  let chunks: AsyncIterator<Uint8Array> | undefined;
  let isDone = false;
  const start = (): AsyncIterator<Uint8Array> => {
    const reader = stream.getReader?.();
    if (!reader) return stream[Symbol.asyncIterator]();
    // Unlike a web stream's iterator, its reader can be cancelled while a read waits.
    const cancel = (): Promise<void> => reader.cancel().finally(() => reader.releaseLock());
    return { next: () => reader.read(), return: cancel } as unknown as AsyncIterator<Uint8Array>;
  };
  const end = async (): Promise<unknown> => {
    if (!isDone) stream.destroy?.();
    return (chunks ?? start()).return?.();
  };
  return {
    async content() {
      chunks ??= start();
      const step = await chunks.next();
      isDone = step.done === true;
      return step;
    },
    close: () => void end().catch(() => {}),
  };
}

/** One input of a job on files. Bytes and streams are taken over at once, and a file is opened when it is needed. */
export class JobInput {
  readonly #value: FileInput;
  readonly #name: string;
  readonly #held: Pick<Opened, "checkUnchanged" | "close">[] = [];
  readonly #content: Opened["content"] | undefined;

  constructor(value: FileInput, name: string) {
    this.#value = value;
    this.#name = name;
    if (typeName(value) === "Uint8Array" || typeName(value) === "ArrayBuffer")
      this.#content = borrowedInput(toBytes(value as Uint8Array, name), name);
    else if (Symbol.asyncIterator in Object(value)) this.#content = this.#hold(openStream(value as Stream));
  }

  /** A job that puts out the bytes in order. */
  async inOrder(signal: AbortSignal | undefined): Promise<Job> {
    const content = await this.#open(signal);
    return typeof content === "function" ? chunksOf(content, this.#name) : passOn(content);
  }

  /** The bytes, for reading in any order. A source or a target that is over the formats' size limit is refused. */
  async inAnyOrder(signal: AbortSignal | undefined): Promise<Input> {
    const content = await this.#open(signal);
    const input = typeof content === "function" ? await this.#spool(content) : content;
    this.#checkSize(input.size);
    return input;
  }

  checkUnchanged(): void {
    for (const held of this.#held) held.checkUnchanged?.();
  }

  close(): void {
    for (const held of this.#held.splice(0)) held.close();
  }

  #checkSize(size: number): void {
    if (this.#name === "source" || this.#name === "target") checkSize(size, this.#name);
  }

  #hold(opened: Opened): Opened["content"] {
    this.#held.push(opened);
    return opened.content;
  }

  async #open(signal: AbortSignal | undefined): Promise<Opened["content"]> {
    const content =
      this.#content ?? this.#hold(await openFile(checkPath(this.#value as Path, this.#name), signal));
    // A stream may stall for ever, so an abort does not wait for it.
    return typeof content === "function" ? () => unlessAborted(content(), signal) : content;
  }

  async #spool(next: NextChunk): Promise<Input> {
    const spool = new Spool();
    this.#held.push(spool);
    for (let step = await next(); !step.done; step = await next()) {
      const chunk = toBytes(step.value as Uint8Array, `a chunk of the ${this.#name}`);
      this.#checkSize(spool.size + chunk.length);
      spool.add(chunk);
    }
    return spool.finish();
  }
}
