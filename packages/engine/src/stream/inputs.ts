import { type Bytes, toBytes, typeName } from "../arguments";
import { checkSize, type Input, type Job, MemoryInput } from "../job";

export function toInput(value: Blob | Bytes, name: string): Input {
  if (typeName(value) !== "Blob" && typeName(value) !== "File")
    return new MemoryInput(toBytes(value as Bytes, name, "a Blob"));
  const blob = value as Blob;
  return {
    size: blob.size,
    async read(position, length, into, offset) {
      const bytes = new Uint8Array(await blob.slice(position, position + length).arrayBuffer());
      if (bytes.length !== length) throw new Error(`The ${name} changed while it was read.`);
      into.set(bytes, offset);
    },
  };
}

/** `toInput` for a source or a target, which the format limits. */
export function toBoundedInput(value: Blob | Bytes, name: string): Input {
  const input = toInput(value, name);
  checkSize(input.size, name);
  return input;
}

/** Puts out the chunks that `next` gives. */
export function* chunksOf(next: () => Promise<{ done?: boolean; value?: Uint8Array }>): Job {
  let result: { done?: boolean; value?: Uint8Array } = {};
  for (;;) {
    yield next().then((read) => {
      result = read;
    });
    if (result.done) return;
    yield toBytes(result.value as Uint8Array, "a chunk of the delta");
  }
}
