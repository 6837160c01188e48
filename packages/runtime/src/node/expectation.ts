// The `expect` option: a hash that the target must have.
import { DeltaError } from "@fossildelta/codec";
import { rejectType } from "../arguments";
import type { Progress } from "../jobs/job";
import type { Write } from "../jobs/run-job";

const EXPECTATION = /^(?:(?:sha256|sha3-256):[0-9a-f]{64}|sha1:[0-9a-f]{40})$/i;

export function checkExpectation(expect: string | undefined): void {
  if (expect === undefined) return;
  if (typeof expect !== "string") rejectType("expect", "a string", expect);
  if (!EXPECTATION.test(expect)) {
    throw new RangeError(
      `expect must be sha256: or sha3-256: and 64 hex digits, or sha1: and 40, got ${expect}`,
    );
  }
}

export function checkFound(expect: string, found: string, advice = ""): void {
  if (found !== expect.toLowerCase())
    throw new DeltaError(
      "CHECKSUM_MISMATCH",
      `Expected a target with ${expect.toLowerCase()}, found ${found}.${advice}`,
    );
}

/**
 * Wraps `write` so that the target's last piece is written only if the target has the expected hash. The last piece
 * is the one that arrives when `progress.done` has reached `progress.total`.
 */
export async function expecting(
  expect: string | undefined,
  progress: Progress,
  write: Write,
): Promise<Write> {
  if (expect === undefined) return write;
  const [algorithm] = expect.toLowerCase().split(":");
  const hash = (await import("node:crypto")).createHash(algorithm);
  return (piece) => {
    hash.update(piece);
    if (progress.done === progress.total) checkFound(expect, `${algorithm}:${hash.digest("hex")}`);
    return write(piece);
  };
}
