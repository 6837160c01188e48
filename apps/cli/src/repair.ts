// Deltas that text tools have mangled are mended on the way in. Sources and targets never are.
import { type Cause, type Diagnosis, diagnose } from "@fossildelta/inspector";
import { say } from "./terminal";

/** What happens to a file unasked. A wrapping such as base64 is somebody's choice, and is only named. */
const ACCIDENTS: readonly Cause[] = ["crlf", "bom", "utf-16", "encoding", "trailing-spaces"];

interface Examined {
  /** The very bytes that were given, unless they were mended. */
  delta: Uint8Array;
  /** What is still wrong. */
  problem?: Diagnosis;
}

/** Diagnoses a delta. If it was mangled by accident, that is undone, with a line on standard error. */
export function examine(
  name: string,
  delta: Uint8Array,
  source: Uint8Array | undefined,
  { quiet }: { quiet?: boolean },
): Examined {
  const problem = diagnose(delta, source);
  if (!problem?.repaired || !ACCIDENTS.includes(problem.cause)) return { delta, problem };
  if (!quiet) say(`fossildelta: ${name}: ${problem.message} That was undone.`);
  return { delta: problem.repaired };
}
