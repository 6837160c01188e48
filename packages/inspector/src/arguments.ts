import { toBytes as viewOf } from "@fossildelta/runtime/arguments";
import { encodeText } from "@fossildelta/runtime/text/strings";

/** Bytes, or a string that stands for its UTF-8. */
export type Data = Uint8Array | ArrayBuffer | readonly number[] | string;

/** A plain Uint8Array, even for a Buffer, whose `slice` would not copy. */
export function toBytes(value: Data, name: string): Uint8Array {
  const { buffer, byteOffset, length } =
    typeof value === "string" ? encodeText(value, name) : viewOf(value, name);
  return new Uint8Array(buffer, byteOffset, length);
}
