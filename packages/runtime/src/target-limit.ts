import { DeltaError } from "@fossildelta/codec";
import { checkOptions, rejectType } from "./arguments";

/** The default `maxTargetSize` for a target that is held in memory. */
export const MEMORY_LIMIT = 1073741824;

export function targetLimit(options: { maxTargetSize?: number }, defaultLimit: number): number {
  checkOptions(options);
  const { maxTargetSize = defaultLimit } = options;
  if (typeof maxTargetSize !== "number") rejectType("maxTargetSize", "a number", maxTargetSize);
  if (!(maxTargetSize >= 0)) throw new RangeError(`maxTargetSize must be 0 or more, got ${maxTargetSize}`);
  return maxTargetSize;
}

export function checkTargetSize(size: number, limit: number): void {
  if (size > limit) {
    const message = `The target has ${size} bytes, over the limit of ${limit}. Raise maxTargetSize to allow it.`;
    throw new DeltaError("TOO_LARGE", message, 0);
  }
}
