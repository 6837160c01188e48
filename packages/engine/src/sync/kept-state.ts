const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/** A private copy of the last state. Its memory is reused, since allocating costs as much as a small delta does. */
export class KeptState {
  bytes: Uint8Array = NO_BYTES;
  #room: Uint8Array = NO_BYTES;

  replace(state: Uint8Array): void {
    const size = state.length;
    if (size !== this.bytes.length) {
      const fits = size <= this.#room.length && 2 * size >= this.#room.length;
      // A state that has changed its size once is likely to grow a little more.
      if (!fits) this.#room = new Uint8Array(size + (this.bytes.length > 0 ? size >>> 4 : 0));
      this.bytes = size === this.#room.length ? this.#room : this.#room.subarray(0, size);
    }
    this.bytes.set(state);
  }
}
