// Strings at the public edge, which must be exact in both directions.
import { DeltaError } from "@fossildelta/codec";
import { rejectType } from "../arguments";
import { decodeUtf8, encodeUtf8 } from "./utf8";

/** Strings of up to this many code units are encoded into a reused buffer: allocation is their main cost. */
const SHORT_STRING = 8192;
/** With the `u` flag a pair is one character, and does not match. */
const LONE_SURROGATE = /[\ud800-\udfff]/u;

const scratch: Uint8Array[] = [];

/** The UTF-8 of `text`. With a `slot`, the result holds only until the next call with the same one. */
export function encodeText(text: string, name: string, slot?: 0 | 1): Uint8Array {
  if (typeof text !== "string") rejectType(name, "a string", text);
  const wellFormed = (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !LONE_SURROGATE.test(text);
  if (!wellFormed) {
    const found = `a lone surrogate at index ${text.search(LONE_SURROGATE)}`;
    throw new DeltaError(
      "INVALID_TEXT",
      `Expected ${name} to be Unicode, found ${found}. Try toWellFormed().`,
    );
  }
  if (slot === undefined || text.length > SHORT_STRING) return encodeUtf8(text);
  scratch[slot] ??= new Uint8Array(3 * SHORT_STRING);
  return encodeUtf8(text, scratch[slot]);
}

/** The string that `bytes` spell, a leading BOM included. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const advice = "Use the functions for bytes.";
  let text: string | undefined;
  try {
    text = decodeUtf8(bytes);
  } catch {
    throw new DeltaError("TOO_LARGE", `The ${name} is over this platform's limit for a string. ${advice}`);
  }
  if (text === undefined) throw new DeltaError("INVALID_TEXT", `The ${name} is not UTF-8. ${advice}`);
  return text;
}
