// Deltas that text tools have mangled are mended on the way in. Sources and targets never are.
import { brotliDecompressSync, constants } from "node:zlib";
import { type Cause, type Diagnosis, diagnose } from "@fossildelta/inspector";
import { say } from "../terminal/messages";

/**
 * Changes that tools make to a file by accident, which are undone. A wrapping such as base64 is deliberate, so it is
 * only reported.
 */
const ACCIDENTS: readonly Cause[] = ["crlf", "bom", "utf-16", "encoding", "trailing-spaces"];

interface Examined {
  /** The very bytes that were given, unless they were mended. */
  delta: Uint8Array;
  /** What is still wrong. */
  problem?: Diagnosis;
}

/** Brotli has no signature, so only a decoder can tell it, and the inspector has none. */
function isBrotliDelta(bytes: Uint8Array): boolean {
  try {
    const options = { finishFlush: constants.BROTLI_OPERATION_FLUSH, maxOutputLength: 2 ** 25 };
    const head = brotliDecompressSync(bytes.subarray(0, 2 ** 16), options);
    return /^[\w~]{1,6}\n[\w~]{1,6}[@:;]/.test(head.toString("latin1", 0, 16));
  } catch {
    return false;
  }
}

export function diagnoseFile(delta: Uint8Array, source: Uint8Array | undefined): Diagnosis | undefined {
  const problem = diagnose(delta, source);
  if (!problem || problem.repaired || !isBrotliDelta(delta)) return problem;
  return { cause: "not-a-delta", message: "It is Brotli data. Decompress it first.", offset: 0 };
}

/** Diagnoses a delta. If it was mangled by accident, that is undone, with a line on standard error. */
export function examine(
  name: string,
  delta: Uint8Array,
  source: Uint8Array | undefined,
  { quiet }: { quiet?: boolean },
): Examined {
  const problem = diagnoseFile(delta, source);
  if (!problem?.repaired || !ACCIDENTS.includes(problem.cause)) return { delta, problem };
  if (!quiet) say(`fossildelta: ${name}: ${problem.message} That was undone.`);
  return { delta: problem.repaired };
}
