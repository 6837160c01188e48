import { checkBytes } from "./arguments";
import { DeltaError, type DeltaErrorCode } from "./error";
import { DIGIT_VALUES, MAX_INTEGER } from "./integer";
import { AT_SIGN, COLON, COMMA, isPadding, LINE_FEED, SEMICOLON } from "./syntax";

/** What `DeltaReader.next` has read. `"more"` asks for `push` or `end`. */
export type DeltaToken = "header" | "copy" | "insert" | "end" | "more";

/** The first byte of a patch. It lets an error say that a patch was given in place of a delta. */
const PATCH_START = 0xf6;

// What the reader expects next.
const SIZE = 0;
const LENGTH = 1;
const OFFSET = 2;
const LITERAL = 3;
const PADDING = 4;

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/**
 * The parser of the format: a cursor whose fields describe the token last read, so that nothing is
 * allocated per segment. It checks all that can be checked without the source.
 *
 * Give it a whole delta, or give it none and `push` a chunk whenever `next` returns `"more"`. An insert
 * that spans chunks then comes as several inserts with one `deltaOffset`.
 *
 * @example
 * const reader = new DeltaReader(delta);
 * for (let token = reader.next(); token !== "end"; token = reader.next()) {
 *   if (token === "copy") console.log(reader.sourceOffset, reader.length);
 * }
 */
export class DeltaReader {
  /** The declared size of the target, from `"header"` on. */
  targetSize = 0;
  /** The declared checksum of the target, at `"end"`. */
  checksum = 0;
  /** The number of bytes that the segment appends. */
  length = 0;
  /** Where the segment's bytes go in the target. */
  targetOffset = 0;
  /** Where the segment starts in the delta; at `"end"`, where the checksum does. */
  deltaOffset = 0;
  /** Where a copy's bytes start in the source. */
  sourceOffset = 0;
  /** Where an insert's bytes start in the delta, or in the chunk last pushed. */
  literalOffset = 0;

  #chunk: Uint8Array = NO_BYTES;
  #chunkOffset = 0;
  #position = 0;
  #ended = false;
  #state = SIZE;
  #produced = 0;
  /** The part of an integer that earlier chunks held, or -1. */
  #partial = -1;
  /** The bytes of the segment under way that have not been reported. */
  #pending = 0;
  #sawEmptyCopy = false;

  constructor(delta?: Uint8Array) {
    if (delta !== undefined) {
      this.push(delta);
      this.end();
    }
  }

  /** Supplies the next chunk, at the start or after `"more"`. */
  push(chunk: Uint8Array): void {
    checkBytes(chunk, "delta");
    if (this.#ended || this.#position < this.#chunk.length) {
      throw new TypeError('push() must follow a next() that returned "more"');
    }
    this.#chunkOffset += this.#position;
    this.#chunk = chunk;
    this.#position = 0;
  }

  /** Says that no chunk follows. */
  end(): void {
    this.#ended = true;
  }

  /**
   * Reads the next token: `"header"`, then segments, then `"end"`.
   * @throws DeltaError if the delta is malformed or its segments do not add up to its size.
   */
  next(): DeltaToken {
    if (this.#state === LENGTH) {
      if (this.#partial < 0) this.deltaOffset = this.#chunkOffset + this.#position;
      const value = this.#readInteger();
      if (value < 0) return this.#starve();
      const operator = this.#chunk[this.#position];
      if (operator === AT_SIGN) this.#beginSegment(value, OFFSET);
      else if (operator === COLON) this.#beginSegment(value, LITERAL);
      else this.#readTrailer(value, operator);
    }
    if (this.#state === OFFSET) return this.#readOffset();
    if (this.#state === LITERAL) return this.#readLiteral();
    return this.#state === SIZE ? this.#readHeader() : this.#skipPadding();
  }

  /**
   * @internal Passes over whole, sound segments that the engine has read itself, after a whole token.
   * Returns the place in the chunk at which the next token starts.
   */
  skip(deltaBytes: number, targetBytes: number): number {
    this.#position += deltaBytes;
    this.#produced += targetBytes;
    return this.#position;
  }

  /** Reads digits and stops at the byte after them. Returns -1 if the chunk ends first. */
  #readInteger(): number {
    const chunk = this.#chunk;
    const start = this.#position;
    // Up to five digits within one chunk, which is nearly every integer, need only 32-bit arithmetic.
    if (this.#partial < 0 && start + 6 < chunk.length) {
      const digits = DIGIT_VALUES;
      let value = digits[chunk[start]];
      for (let position = start + 1; value >= 0 && position < start + 6; position++) {
        const digit = digits[chunk[position]];
        if (digit < 0) {
          this.#position = position;
          return value;
        }
        value = (value << 6) | digit;
      }
    }
    return this.#readAnyInteger();
  }

  #readAnyInteger(): number {
    const chunk = this.#chunk;
    let value = this.#partial;
    for (; this.#position < chunk.length; this.#position++) {
      const digit = DIGIT_VALUES[chunk[this.#position]];
      if (digit < 0) {
        if (value < 0 || value > MAX_INTEGER) this.#rejectInteger(value);
        this.#partial = -1;
        return value;
      }
      value = Math.max(value, 0) * 64 + digit;
    }
    this.#partial = value;
    return -1;
  }

  #readHeader(): DeltaToken {
    const size = this.#readInteger();
    if (size < 0) return this.#starve();
    if (this.#chunk[this.#position] !== LINE_FEED)
      this.#unexpected("BAD_HEADER", "a line feed after the size");
    this.targetSize = size;
    this.#advance(LENGTH);
    return "header";
  }

  #readOffset(): DeltaToken {
    const offset = this.#readInteger();
    if (offset < 0) return this.#starve();
    if (this.#chunk[this.#position] !== COMMA) this.#unexpected("BAD_OPERATOR", '","');
    this.sourceOffset = offset;
    if (this.#pending === 0) this.#sawEmptyCopy = true;
    this.#advance(LENGTH);
    this.#report(this.#pending);
    return "copy";
  }

  #advance(state: number): void {
    this.#state = state;
    this.#position++;
  }

  #beginSegment(length: number, state: number): void {
    if (length > this.targetSize - this.#produced) this.#rejectSize(this.#produced + length);
    this.#pending = length;
    this.#advance(state);
  }

  #readLiteral(): DeltaToken {
    const length = Math.min(this.#pending, this.#chunk.length - this.#position);
    if (length === this.#pending) this.#state = LENGTH;
    else if (length === 0 || this.#ended) return this.#starve();
    this.literalOffset = this.#position;
    this.#position += length;
    this.#report(length);
    return "insert";
  }

  #report(length: number): void {
    this.length = length;
    this.targetOffset = this.#produced;
    this.#produced += length;
    this.#pending -= length;
  }

  #readTrailer(checksum: number, operator: number): void {
    if (operator !== SEMICOLON) this.#unexpected("BAD_OPERATOR", '"@", ":" or ";"');
    if (this.#produced !== this.targetSize) this.#rejectSize(this.#produced);
    this.checksum = checksum;
    this.#advance(PADDING);
  }

  #skipPadding(): DeltaToken {
    for (; this.#position < this.#chunk.length; this.#position++) {
      if (!isPadding(this.#chunk[this.#position])) this.#unexpected("TRAILING_DATA", "the end of the delta");
    }
    return this.#ended ? "end" : "more";
  }

  #starve(): DeltaToken {
    if (!this.#ended) return "more";
    const size = this.#chunkOffset + this.#chunk.length;
    const message = `The delta ends after ${size} bytes, before its checksum. Get a complete copy.`;
    throw new DeltaError("TRUNCATED", message, size);
  }

  #rejectInteger(value: number): never {
    // A long run of digits without a line feed means that this is not a delta, rather than that its size overflows.
    if (this.#state === SIZE && (value < 0 || this.#chunk[this.#position] !== LINE_FEED)) {
      this.#unexpected("BAD_HEADER", "a size and a line feed");
    }
    this.#unexpected("BAD_INTEGER", "an integer of up to 32 bits", value < 0 ? undefined : "a larger one");
  }

  #rejectSize(found: number): never {
    const hint =
      this.#sawEmptyCopy && found < this.targetSize
        ? "It has a copy of length 0, which copies nothing, not the rest of the source."
        : "The delta is damaged.";
    const message = `Expected segments of ${this.targetSize} bytes in all, found ${found}. ${hint}`;
    throw new DeltaError("SIZE_MISMATCH", message, this.deltaOffset);
  }

  #unexpected(code: DeltaErrorCode, expected: string, found?: string): never {
    const byte = this.#chunk[this.#position];
    const offset = this.#chunkOffset + this.#position;
    const shown = byte > 32 && byte < 127 ? `"${String.fromCharCode(byte)}"` : `0x${byte.toString(16)}`;
    const isPatch = offset === 0 && byte === PATCH_START;
    const hint = isPatch
      ? "A patch starts so: apply it with @fossildelta/patch."
      : "Check that this is one Fossil delta, copied unchanged.";
    throw new DeltaError(
      code,
      `Expected ${expected} at byte ${offset}, found ${found ?? shown}. ${hint}`,
      offset,
    );
  }
}
