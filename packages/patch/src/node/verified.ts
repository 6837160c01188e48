import { DeltaError } from "@fossildelta/codec";
import { isOutput, type Job } from "@fossildelta/runtime/jobs/job";
import type { Write } from "@fossildelta/runtime/jobs/run-job";
import { PatchReader } from "../format/patch-reader";

/**
 * Writes the patch that `encoding` puts out, while `apply` applies it. Its last frame is written only if that has
 * given the target.
 */
export function* verified(encoding: Job, write: Write, apply: (reader: PatchReader) => Job): Job {
  let held: Uint8Array | undefined;
  let passed = 0;
  function* written(): Job {
    for (const step of encoding) {
      if (isOutput(step)) {
        if (held) yield Promise.resolve(write(held));
        held = step;
      }
      if (typeof step === "number") passed += step;
      yield step;
    }
  }
  const chunks = written();
  try {
    // The progress is that of creating alone.
    for (const step of apply(new PatchReader(chunks))) {
      if (typeof step === "object" && !isOutput(step)) yield step;
      yield passed;
      passed = 0;
    }
  } catch (cause) {
    if (!(cause instanceof DeltaError)) throw cause;
    const message =
      "The new patch does not give its target. Unless an input was changing, please report this bug.";
    throw Object.assign(new Error(message, { cause }), { code: "INPUT_CHANGED" });
  } finally {
    chunks.return();
  }
  yield held;
}
