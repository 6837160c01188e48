import { DeltaError } from "@fossildelta/codec";
import { rejectType } from "../arguments";

/** Strings of up to this many code units are encoded into a reused buffer: allocation is their main cost. */
const SHORT_STRING = 8192;
const LONE_SURROGATE = /\p{Surrogate}/u;

let encoder: TextEncoder | undefined;
let decoder: TextDecoder | undefined;
const scratch: Uint8Array[] = [];

export function isContinuationByte(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The UTF-8 of `text`. The result holds only until the next call with the same `slot`. */
export function encodeText(text: string, name: string, slot: 0 | 1): Uint8Array {
  if (typeof text !== "string") rejectType(name, "a string", text);
  const wellFormed = (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !LONE_SURROGATE.test(text);
  if (!wellFormed) {
    const found = `a lone surrogate at index ${text.search(LONE_SURROGATE)}`;
    throw new DeltaError(
      "INVALID_TEXT",
      `Expected ${name} to be Unicode, found ${found}. Try toWellFormed().`,
    );
  }
  encoder ??= new TextEncoder();
  if (text.length > SHORT_STRING || !encoder.encodeInto) return encoder.encode(text);
  scratch[slot] ??= new Uint8Array(3 * SHORT_STRING);
  return scratch[slot].subarray(0, encoder.encodeInto(text, scratch[slot]).written);
}

/** The string that `bytes` spell, a leading BOM included. */
export function decodeText(bytes: Uint8Array, name: string): string {
  decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  try {
    return decoder.decode(bytes);
  } catch (error) {
    const advice = "Use the functions for bytes.";
    if (error instanceof TypeError)
      throw new DeltaError("INVALID_TEXT", `The ${name} is not UTF-8. ${advice}`);
    throw new DeltaError("TOO_LARGE", `The ${name} is over this platform's limit for a string. ${advice}`);
  }
}
