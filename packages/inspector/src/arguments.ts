import { DeltaError } from "@fossildelta/codec";

/** Bytes, or a string that stands for its UTF-8. */
export type Data = Uint8Array | ArrayBuffer | readonly number[] | string;

const isByte = (value: number): boolean => typeof value === "number" && (value & 255) === value;

export function toBytes(value: Data, name: string): Uint8Array {
  if (typeof value === "string") {
    const index = value.search(/\p{Surrogate}/u);
    if (index < 0) return new TextEncoder().encode(value);
    throw new DeltaError(
      "INVALID_TEXT",
      `Expected ${name} to be Unicode, found a lone surrogate at index ${index}. Try toWellFormed().`,
    );
  }
  const type = Object.prototype.toString.call(value).slice(8, -1);
  if (type === "Uint8Array") {
    const { buffer, byteOffset, length } = value as Uint8Array;
    return new Uint8Array(buffer, byteOffset, length);
  }
  if (type === "ArrayBuffer" || (Array.isArray(value) && value.every(isByte)))
    return new Uint8Array(value as ArrayBuffer);
  throw new TypeError(
    `${name} must be a Uint8Array, an ArrayBuffer, an array of bytes or a string, got ${type}`,
  );
}
