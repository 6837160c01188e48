/** A private copy of the last state. Its memory is reused, since allocating costs as much as a small delta does. */
export class KeptState {
  bytes: Uint8Array = new Uint8Array(0);
  #room: Uint8Array = this.bytes;

  replace(state: Uint8Array): void {
    const size = state.length;
    if (size !== this.bytes.length) {
      if (size > this.#room.length || 2 * size < this.#room.length)
        this.#room = new Uint8Array(size + (size >>> 4));
      this.bytes = this.#room.subarray(0, size);
    }
    this.bytes.set(state);
  }
}
