/** A Blob of zeros and some islands, given as `[offset, bytes]`, that takes no memory. */
export function virtualBlob(size, islands = []) {
  return {
    [Symbol.toStringTag]: "Blob",
    size,
    slice: (start, end) => ({
      async arrayBuffer() {
        const bytes = new Uint8Array(end - start);
        for (const [offset, island] of islands) {
          const [from, to] = [Math.max(start, offset), Math.min(end, offset + island.length)];
          if (from < to) bytes.set(island.subarray(from - offset, to - offset), from - start);
        }
        return bytes.buffer;
      },
    }),
  };
}
