import { crc32 } from "./crc32";
import { FRAME_HEAD, FRAME_TAIL, lengthCheck, MAGIC, MAX_PAYLOAD } from "./frames";

/** Numbers of seven bits a byte, the lowest first. The top bit says that more follow. */
export function encodeNumbers(...numbers: number[]): Uint8Array {
  const bytes = [];
  for (let rest of numbers) {
    for (; rest > 127; rest = Math.floor(rest / 128)) bytes.push(128 + (rest % 128));
    bytes.push(rest);
  }
  return Uint8Array.from(bytes);
}

/** Packs bytes into frames. Its generators yield the patch's bytes, each chunk in a buffer of its own. */
export class PatchWriter {
  readonly #payload = new Uint8Array(MAX_PAYLOAD);
  #length = 0;
  #crc = 0;

  /** The magic bytes, and the header in a frame of its own. */
  *begin(header: Uint8Array): Generator<Uint8Array> {
    yield Uint8Array.from(MAGIC);
    yield* this.write(header);
    yield* this.flush();
  }

  *write(bytes: Uint8Array): Generator<Uint8Array> {
    for (let done = 0; done < bytes.length; ) {
      const part = bytes.subarray(done, done + MAX_PAYLOAD - this.#length);
      this.#payload.set(part, this.#length);
      this.#length += part.length;
      done += part.length;
      if (this.#length === MAX_PAYLOAD) yield* this.flush();
    }
  }

  *flush(): Generator<Uint8Array> {
    const length = this.#length;
    if (length === 0) return;
    const payload = this.#payload.subarray(0, length);
    const frame = new Uint8Array(FRAME_HEAD + length + FRAME_TAIL);
    this.#crc = crc32(payload, this.#crc);
    this.#length = 0;
    frame.set([length & 255, length >> 8, lengthCheck(length)]);
    frame.set(payload, FRAME_HEAD);
    new DataView(frame.buffer).setInt32(FRAME_HEAD + length, this.#crc, true);
    yield frame;
  }
}
