import * as engine from "@fossildelta/engine";
import type { Method } from "../results";

export type Data = Uint8Array | string;

/** A way to make and apply deltas between bytes, or between strings. */
export interface Codec<Form> {
  from(bytes: Uint8Array): Form;
  /** `index` is the number of the pair in its set. */
  create(source: Form, target: Form, index: number): Form;
  apply(source: Form, delta: Form): Form;
}

const asBytes = (bytes: Uint8Array): Uint8Array => bytes;
const asString = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

/** Each pair's target must be the next one's source. */
function syncCodec<Form extends Data>(from: (bytes: Uint8Array) => Form): Codec<Form> {
  const sender = new engine.DeltaSender();
  const receiver = new engine.DeltaReceiver();
  return {
    from,
    create(_, state, index) {
      if (index > 0) return sender.update(state) as Form;
      // A pass starts with a snapshot, as a connection would.
      sender.update(state);
      return sender.snapshot() as Form;
    },
    apply: (_, message) => receiver.receive(message) as Form,
  };
}

export async function codecOf(
  method: Exclude<Method, "Fossil C">,
): Promise<Codec<Uint8Array> | Codec<string>> {
  if (method === "fossil-delta" || method === "fossil-delta strings") {
    const peer = await import("fossil-delta");
    return method === "fossil-delta"
      ? {
          from: asBytes,
          create: (source: Uint8Array, target: Uint8Array) => peer.createDelta(source, target),
          apply: peer.applyDelta<Uint8Array>,
        }
      : {
          from: asString,
          create: (source: string, target: string) => peer.createStringDelta(source, target),
          apply: peer.applyStringDelta,
        };
  }
  if (method === "strings")
    return {
      from: asString,
      create: (source: string, target: string) => engine.createStringDelta(source, target),
      apply: engine.applyStringDelta,
    };
  if (method === "sync") return syncCodec(asBytes);
  if (method === "sync strings") return syncCodec(asString);
  const copy = (_: Uint8Array, bytes: Uint8Array): Uint8Array => new Uint8Array(bytes);
  if (method === "copy") return { from: asBytes, create: copy, apply: copy };
  const options = { level: method };
  const create = (source: Uint8Array, target: Uint8Array): Uint8Array =>
    engine.createDelta(source, target, options);
  return { from: asBytes, create, apply: engine.applyDelta<Uint8Array> };
}
