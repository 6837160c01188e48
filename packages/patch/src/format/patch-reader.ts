import { DeltaError } from "@fossildelta/codec";
import { isOutput, type Job } from "@fossildelta/runtime/jobs/job";
import { crc32 } from "./crc32";
import { FRAME_HEAD, FRAME_TAIL, lengthCheck, MAGIC, MAX_PAYLOAD } from "./frames";
import { check, PayloadReader, rejectDamage } from "./payload-reader";

/** The first bytes of a delta: a size and a line feed. */
const DELTA_START = /^[\w~]{1,6}\n/;

/** Reads the payload of a patch's frames from the chunks that a job puts out. */
export class PatchReader extends PayloadReader {
  /** How many bytes of the patch have been taken, and how many of its payload have been read. */
  offset = 0;
  payloadRead = 0;
  readonly #chunks: Job;
  #chunk: Uint8Array = new Uint8Array(0);
  readonly #frame = new Uint8Array(MAX_PAYLOAD + FRAME_TAIL);
  #position = 0;
  #length = 0;
  #crc = 0;

  constructor(chunks: Job) {
    super();
    this.#chunks = chunks;
  }

  *readMagic(): Job {
    const head = this.#frame.subarray(0, yield* this.#take(MAGIC.length));
    // An input that ends within the magic bytes passes here. Reading the first frame then reports it as truncated.
    if (head.every((byte, index) => byte === MAGIC[index])) return;
    const start =
      String.fromCharCode(...head) + String.fromCharCode(...this.#frame.subarray(0, yield* this.#take(4)));
    const kind = DELTA_START.test(start)
      ? "a Fossil delta, not a patch. Apply it with applyDelta"
      : "not a patch";
    throw new DeltaError("NOT_A_PATCH", `This is ${kind}.`, 0);
  }

  *read(into: Uint8Array): Job {
    for (let done = 0; done < into.length; ) {
      if (this.#position === this.#length) yield* this.#nextFrame();
      const length = Math.min(into.length - done, this.#length - this.#position);
      into.set(this.#frame.subarray(this.#position, this.#position + length), done);
      this.#position += length;
      this.payloadRead += length;
      done += length;
    }
  }

  /** Checks that nothing follows. */
  *end(): Job {
    check(this.#position === this.#length);
    const offset = this.offset;
    if ((yield* this.#take(1)) > 0)
      throw new DeltaError("TRAILING_DATA", `Other data follows the patch, from byte ${offset} on.`, offset);
  }

  *#nextFrame(): Job {
    const frame = this.#frame;
    const start = this.offset;
    yield* this.#takeAll(FRAME_HEAD);
    const length = frame[0] | (frame[1] << 8);
    let isIntact = length > 0 && frame[2] === lengthCheck(length);
    if (isIntact) {
      yield* this.#takeAll(length + FRAME_TAIL);
      this.#crc = crc32(frame.subarray(0, length), this.#crc);
      isIntact = this.#crc === new DataView(frame.buffer).getInt32(length, true);
    }
    if (!isIntact) rejectDamage(`the frame at byte ${start} fails its check`, start);
    this.#position = 0;
    this.#length = length;
  }

  *#takeAll(length: number): Job {
    if ((yield* this.#take(length)) < length)
      throw new DeltaError(
        "TRUNCATED",
        `The patch is cut short after ${this.offset} bytes. Get a complete copy.`,
        this.offset,
      );
  }

  /**
   * Copies the next `length` bytes of the patch to the start of the frame buffer. Returns their number, which is
   * smaller only if the patch has ended.
   */
  *#take(length: number): Job<number> {
    let done = 0;
    while (done < length) {
      if (this.#chunk.length === 0) {
        const step = this.#chunks.next();
        if (step.done) break;
        if (isOutput(step.value)) this.#chunk = step.value;
        else yield step.value;
      }
      const part = this.#chunk.subarray(0, length - done);
      this.#frame.set(part, done);
      this.#chunk = this.#chunk.subarray(part.length);
      done += part.length;
    }
    this.offset += done;
    return done;
  }
}
