// The program of a worker thread. The build bundles it into `script.bundled.ts`.
import type { Input } from "@fossildelta/runtime/jobs/input";
import type { Job } from "@fossildelta/runtime/jobs/job";
import { serve } from "@fossildelta/runtime/node/threads/serve";
import { WindowDecoder } from "../../apply/decode-windows";
import { SpanEncoder } from "../../create/span-encoder";
import { PayloadReader } from "../../format/payload-reader";
import type { Window } from "../../format/window";
import type { EncodeRequest } from "./encode-spans";

/** Reading an input of the pool takes a message, so this much is read at once. */
const BUFFER_BYTES = 65536;

/** Reads blocks that the pool has taken out of their frames and checked. */
class BlockReader extends PayloadReader {
  readonly #input: Input;
  readonly #buffer = new Uint8Array(BUFFER_BYTES);
  #rest = this.#buffer.subarray(0, 0);
  #position = 0;

  constructor(input: Input) {
    super();
    this.#input = input;
  }

  *read(into: Uint8Array): Job {
    const held = this.#rest.subarray(0, into.length);
    into.set(held);
    this.#rest = this.#rest.subarray(held.length);
    const missing = into.length - held.length;
    if (missing === 0) return;
    yield this.#input.read(this.#position, missing, into, held.length);
    this.#position += missing;
    this.#rest = this.#buffer.subarray(0, this.#input.size - this.#position);
    yield this.#input.read(this.#position, this.#rest.length, this.#buffer, 0);
    this.#position += this.#rest.length;
  }
}

// A thread serves one call, so both keep their memory until it ends. All spans of a call are of the same two sides.
const decoder = new WindowDecoder();
let encoder: SpanEncoder | undefined;

void serve({
  decode: (window: Window, [source, blocks]) => decoder.decode(new BlockReader(blocks), window, source),
  encode({ span, level, layouts }: EncodeRequest, [source, target]) {
    encoder ??= new SpanEncoder({ ...layouts[0], input: source }, { ...layouts[1], input: target }, level);
    return encoder.encode(span);
  },
});
