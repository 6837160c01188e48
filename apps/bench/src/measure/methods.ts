import * as engine from "@fossildelta/engine";
import type { Method } from "../results";

export type Data = Uint8Array | string;

/** A way to make and apply deltas between bytes, or between strings. */
export interface Codec<Form> {
  from(bytes: Uint8Array): Form;
  create(source: Form, target: Form): Form;
  apply(source: Form, delta: Form): Form;
}

const asBytes = (bytes: Uint8Array): Uint8Array => bytes;
const asString = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export async function codecOf(
  method: Exclude<Method, "Fossil C">,
): Promise<Codec<Uint8Array> | Codec<string>> {
  if (method === "fossil-delta" || method === "fossil-delta strings") {
    const peer = await import("fossil-delta");
    return method === "fossil-delta"
      ? { from: asBytes, create: peer.createDelta<Uint8Array>, apply: peer.applyDelta<Uint8Array> }
      : { from: asString, create: peer.createStringDelta, apply: peer.applyStringDelta };
  }
  if (method === "strings")
    return { from: asString, create: engine.createStringDelta, apply: engine.applyStringDelta };
  const copy = (_: Uint8Array, bytes: Uint8Array): Uint8Array => new Uint8Array(bytes);
  if (method === "copy") return { from: asBytes, create: copy, apply: copy };
  const options = { level: method };
  const create = (source: Uint8Array, target: Uint8Array): Uint8Array =>
    engine.createDelta(source, target, options);
  return { from: asBytes, create, apply: engine.applyDelta<Uint8Array> };
}
