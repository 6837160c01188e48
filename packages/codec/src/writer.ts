import { checkBytes, checkInteger } from "./arguments";
import { DeltaError } from "./error";
import { countDigits, DIGITS } from "./integer";
import { AT_SIGN, COLON, COMMA, LINE_FEED, SEMICOLON } from "./syntax";

/** `Uint8Array<ArrayBuffer>`, spelt so that TypeScript before 5.7 reads it as `Uint8Array`. */
type OwnedBytes = ReturnType<Uint8Array["slice"]>;

/** Six digits and an operator. */
const INTEGER_ROOM = 7;
/** Up to this length a loop copies faster than `set`, which needs a view made for it. */
const SHORT_LITERAL = 40;
/** Allocating a buffer costs more than writing a small delta, so the next writer reuses one of up to this size. */
const SPARE_LIMIT = 4194304;

const DIGIT_BYTES = /* @__PURE__ */ Uint8Array.from(DIGITS, (digit) => digit.charCodeAt(0));
const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);
let spare: Uint8Array = NO_BYTES;

/**
 * The serialiser of the format. It writes the segments it is given, in order, and merges none.
 *
 * @example
 * const writer = new DeltaWriter(target.length);
 * writer.copy(0, 10);
 * writer.insert(target, 10);
 * const delta = writer.finish(checksum(target));
 */
export class DeltaWriter {
  #buffer: Uint8Array = spare;
  #position = 0;
  readonly #targetSize: number;
  #produced = 0;

  constructor(targetSize: number) {
    checkInteger(targetSize, "targetSize");
    spare = NO_BYTES;
    this.#targetSize = targetSize;
    this.#writeInteger(targetSize, LINE_FEED);
  }

  /** Appends a copy from the source. A copy of length 0, which decoders disagree on, is left out. */
  copy(sourceOffset: number, length: number): void {
    checkInteger(sourceOffset, "sourceOffset");
    this.#account(length);
    if (length === 0) return;
    this.#writeInteger(length, AT_SIGN);
    this.#writeInteger(sourceOffset, COMMA);
  }

  /** Appends `bytes` from `start` to `end` as an insert. */
  insert(bytes: Uint8Array, start = 0, end: number = bytes?.length): void {
    checkBytes(bytes, "bytes");
    checkInteger(start, "start");
    checkInteger(end, "end");
    const length = end - start;
    if (length < 0 || end > bytes.length) {
      throw new RangeError(
        `start and end must lie in order within ${bytes.length} bytes, got ${start} and ${end}`,
      );
    }
    this.#account(length);
    this.#writeInteger(length, COLON);
    const buffer = this.#reserve(length);
    const position = this.#position;
    if (length > SHORT_LITERAL) buffer.set(bytes.subarray(start, end), position);
    else for (let index = 0; index < length; index++) buffer[position + index] = bytes[start + index];
    this.#position = position + length;
  }

  /** Removes and returns the bytes written so far, to send a delta in chunks. */
  take(): OwnedBytes {
    const bytes = this.#buffer.slice(0, this.#position);
    this.#position = 0;
    return bytes;
  }

  /**
   * Writes only the head of an insert that is too long to hold in memory, and then does `take`. The caller sends the
   * insert's `length` bytes after the returned ones.
   */
  takeUpToInsert(length: number): OwnedBytes {
    this.#account(length);
    this.#writeInteger(length, COLON);
    return this.take();
  }

  /**
   * Ends the delta with the target's checksum and returns the bytes not yet taken.
   * @throws DeltaError `SIZE_MISMATCH` unless the segments add up to the target's size.
   */
  finish(checksum: number): OwnedBytes {
    checkInteger(checksum, "checksum");
    if (this.#produced !== this.#targetSize) this.#rejectSize(this.#produced);
    this.#writeInteger(checksum, SEMICOLON);
    const bytes = this.take();
    if (this.#buffer.length <= SPARE_LIMIT) spare = this.#buffer;
    this.#buffer = NO_BYTES;
    return bytes;
  }

  #account(length: number): void {
    checkInteger(length, "length");
    if (length > this.#targetSize - this.#produced) this.#rejectSize(this.#produced + length);
    this.#produced += length;
  }

  #writeInteger(value: number, operator: number): void {
    const buffer = this.#reserve(INTEGER_ROOM);
    const start = this.#position;
    const count = countDigits(value);
    if (count <= 4) {
      // Four digits are always written, and the surplus is overwritten later. That avoids a loop whose end is hard to
      // predict.
      const aligned = value << (24 - 6 * count);
      const digits = DIGIT_BYTES;
      buffer[start] = digits[aligned >> 18];
      buffer[start + 1] = digits[(aligned >> 12) & 63];
      buffer[start + 2] = digits[(aligned >> 6) & 63];
      buffer[start + 3] = digits[aligned & 63];
    } else {
      for (let index = 0; index < count; index++)
        buffer[start + index] = DIGIT_BYTES[(value >>> (6 * (count - 1 - index))) & 63];
    }
    buffer[start + count] = operator;
    this.#position = start + count + 1;
  }

  #reserve(length: number): Uint8Array {
    const needed = this.#position + length;
    if (needed > this.#buffer.length) {
      // Grow by half, and leave a long literal room for the trailer, so it is not moved again.
      const grown = new Uint8Array(Math.max(needed + 1024, Math.min(1.5 * this.#buffer.length, 2 ** 32)));
      grown.set(this.#buffer.subarray(0, this.#position));
      this.#buffer = grown;
    }
    return this.#buffer;
  }

  #rejectSize(found: number): never {
    throw new DeltaError(
      "SIZE_MISMATCH",
      `Expected segments of ${this.#targetSize} bytes in all, was given ${found}.`,
    );
  }
}
