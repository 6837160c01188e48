import { closeSync, openSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { sep } from "node:path";
import { borrowedInput, type Input } from "../jobs/input";
import { seekable } from "./file-input";
import { renamed, temporaryName } from "./paths";

/** Up to this many bytes are kept in memory. Beyond that, all of them go to a temporary file. */
const HELD_BYTES = 1 << 23;

/** Keeps bytes that come in order, so that they can be read in any order. */
export class Spool {
  size = 0;
  readonly #held: Uint8Array[] = [];
  #descriptor: number | undefined;

  add(chunk: Uint8Array): void {
    this.size += chunk.length;
    // A stream may reuse its buffer, so what is held is a copy.
    this.#held.push(this.size > HELD_BYTES ? chunk : new Uint8Array(chunk));
    if (this.size <= HELD_BYTES) return;
    try {
      if (this.#descriptor === undefined) {
        const path = tmpdir() + sep + temporaryName();
        this.#descriptor = openSync(path, "wx+", 0o600);
        // A file without a name cannot be left behind.
        unlinkSync(path);
      }
      for (const bytes of this.#held.splice(0)) writeFileSync(this.#descriptor, bytes);
    } catch (error) {
      throw renamed(error, tmpdir());
    }
  }

  /** All that has been added. It can be read until `close`. */
  finish(): Input {
    return this.#descriptor === undefined
      ? borrowedInput(Buffer.concat(this.#held.splice(0)), "stream")
      : seekable(this.#descriptor, this.size, tmpdir());
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
  }
}
