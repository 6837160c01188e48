import { DeltaError } from "@fossildelta/codec";
import type { Job } from "@fossildelta/runtime/jobs/job";

export function rejectDamage(what: string, offset?: number): never {
  throw new DeltaError("PATCH_DAMAGED", `The patch is damaged: ${what}. Get a new copy.`, offset);
}

/** Rejects a patch whose frames are intact, but which breaks a rule of the format. */
export function check(isValid: boolean): void {
  if (!isValid) rejectDamage("it breaks a rule of the format");
}

/** Reads what the frames of a patch carry. */
export abstract class PayloadReader {
  abstract read(into: Uint8Array): Job;

  /** Reads a number, which must be at most `limit`. */
  *number(limit: number): Job<number> {
    const byte = new Uint8Array(1);
    let value = 0;
    for (let scale = 1; scale === 1 || byte[0] > 127; scale *= 128) {
      yield* this.read(byte);
      value += (byte[0] & 127) * scale;
      check(value <= limit && scale < 2 ** 53);
    }
    return value;
  }
}
