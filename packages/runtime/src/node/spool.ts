import { closeSync, openSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { sep } from "node:path";
import { borrowedInput, type Input } from "../jobs/input";
import { seekable } from "./file-input";
import { renamed, temporaryName } from "./paths";

/** By default, up to this many bytes are kept in memory. Beyond that, all of them go to a temporary file. */
const HELD_BYTES = 1 << 23;
/** The room grows by this factor. Pages that are never touched cost nothing, so few large steps are cheapest. */
const GROWTH = 16;

/** Keeps bytes that come in order, so that they can be read in any order. */
export class Spool {
  size = 0;
  readonly #limit: number;
  #held = new Uint8Array(0);
  #descriptor: number | undefined;

  constructor(limit = HELD_BYTES) {
    this.#limit = limit;
  }

  add(chunk: Uint8Array): void {
    const size = this.size + chunk.length;
    if (size > this.#limit) this.#spill(chunk);
    else {
      if (size > this.#held.length) {
        const larger = new Uint8Array(Math.min(GROWTH * size, this.#limit));
        larger.set(this.#held.subarray(0, this.size));
        this.#held = larger;
      }
      this.#held.set(chunk, this.size);
    }
    this.size = size;
  }

  /** All that has been added. It can be read until `close`. */
  finish(): Input {
    return this.size > this.#limit
      ? seekable(this.#descriptor as number, this.size, tmpdir())
      : borrowedInput(this.#held.subarray(0, this.size), "stream");
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #spill(chunk: Uint8Array): void {
    try {
      if (this.#descriptor === undefined) {
        const path = tmpdir() + sep + temporaryName();
        this.#descriptor = openSync(path, "wx+", 0o600);
        // A file without a name cannot be left behind.
        unlinkSync(path);
        writeFileSync(this.#descriptor, this.#held.subarray(0, this.size));
        this.#held = new Uint8Array(0);
      }
      writeFileSync(this.#descriptor, chunk);
    } catch (error) {
      throw renamed(error, tmpdir());
    }
  }
}
