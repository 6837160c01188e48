// The head of a sync message: a sign for its kind, and the number of the state that it gives. docs/sync.md specifies it.
import { DeltaError } from "@fossildelta/codec";
import { DIGIT_BYTES, DIGIT_VALUES } from "../backend/digit-tables";

export const HEAD_BYTES = 8;

/** `+`: a delta from the state with the number before. */
export const DELTA = 43;
/** `=`: an update that holds the whole state. */
export const WHOLE = 61;
/** `^`: a sender's first update, which follows nothing. */
export const FIRST = 94;
/** `!`: a snapshot. */
export const SNAPSHOT = 33;
/** The signs from `#` to `&` are kept for later versions. */
const FIRST_RESERVED = 35;
const LAST_RESERVED = 38;

/** A number has seven digits, and so 42 bits. After the highest number comes 0. */
const NUMBERS = 4398046511104;
/**
 * A number is split into its last four digits and the rest, so that each part fits in the 32 bits that a shift works
 * on.
 */
const LOW_NUMBERS = 16777216;

/** Where a sender starts to count, so that its states are not taken for those of another. */
export function randomNumber(): number {
  const words = new Uint32Array(2);
  try {
    crypto.getRandomValues(words);
  } catch {
    // Hermes has no `crypto`, and workerd forbids it outside a request.
    words.set([Math.random() * 2 ** 32, Math.random() * 2 ** 32]);
  }
  return (words[0] >>> 14) * LOW_NUMBERS + (words[1] >>> 8);
}

export function nextNumber(number: number): number {
  return number + 1 === NUMBERS ? 0 : number + 1;
}

/** How many updates lead from one number to another. */
export function stepsBetween(from: number, to: number): number {
  return to >= from ? to - from : to - from + NUMBERS;
}

/** Writes a head at the start of `message`. */
export function writeHead(message: Uint8Array, kind: number, number: number): void {
  const high = (number / LOW_NUMBERS) | 0;
  const low = number - high * LOW_NUMBERS;
  message[0] = kind;
  for (let at = 1; at < 4; at++) message[at] = DIGIT_BYTES[(high >> (6 * (3 - at))) & 63];
  for (let at = 4; at < HEAD_BYTES; at++) message[at] = DIGIT_BYTES[(low >> (6 * (7 - at))) & 63];
}

function rejectHead(message: Uint8Array, at: number): never {
  const sign = message[0];
  if (at === message.length)
    throw new DeltaError("TRUNCATED", `The message ends after ${at} bytes, within its head.`, at);
  if (sign >= FIRST_RESERVED && sign <= LAST_RESERVED)
    throw new DeltaError(
      "UNSUPPORTED_VERSION",
      "The message has a later format. Update @fossildelta/engine.",
      0,
    );
  const found = `found 0x${message[at].toString(16)} at byte ${at}`;
  throw new DeltaError("BAD_HEADER", `Expected the head of a message from a DeltaSender, ${found}.`, at);
}

/** Checks the head of a message, and returns its number. The first byte is then its kind. */
export function readHead(message: Uint8Array): number {
  const kind = message[0];
  if (kind !== DELTA && kind !== WHOLE && kind !== FIRST && kind !== SNAPSHOT) rejectHead(message, 0);
  let number = 0;
  for (let at = 1; at < HEAD_BYTES; at++) {
    const digit = at < message.length ? DIGIT_VALUES[message[at]] : 255;
    if (digit === 255) rejectHead(message, at);
    number = 64 * number + digit;
  }
  return number;
}
