import { MEMORY_LIMIT } from "@fossildelta/runtime/target-limit";
import { decodeText, encodeText } from "@fossildelta/runtime/text/strings";
import { getDeltaTargetSize } from "./apply/apply-delta";
import { applyInMemory } from "./apply/apply-in-memory";
import { type ApplyOptions, applyRules } from "./apply/rules";
import { createDelta } from "./create/create-delta";
import { type CreateOptions, levelOf } from "./create/levels";

/**
 * Makes a delta between two strings. It is well-formed Unicode, so it survives JSON.
 * @throws DeltaError `INVALID_TEXT` for a lone surrogate.
 * @example socket.send(JSON.stringify({ delta: createStringDelta(before, after) }));
 */
export function createStringDelta(
  source: string,
  target: string,
  options: Pick<CreateOptions, "level"> = {},
): string {
  const level = levelOf(options);
  const delta = createDelta(encodeText(source, "source", 0), encodeText(target, "target", 1), {
    level,
    text: true,
  });
  return decodeText(delta, "delta");
}

/**
 * Applies a string delta to a string.
 * @throws DeltaError as `applyDelta` does, and `INVALID_TEXT` for a lone surrogate or a target that is not UTF-8.
 */
export function applyStringDelta(source: string, delta: string, options: ApplyOptions = {}): string {
  const rules = applyRules(options, MEMORY_LIMIT);
  const sourceBytes = encodeText(source, "source", 0);
  const deltaBytes = encodeText(delta, "delta", 1);
  return decodeText(applyInMemory(sourceBytes, deltaBytes, rules, undefined, true), "target");
}

/**
 * The size in UTF-8 bytes that a string delta declares for its target.
 * @throws DeltaError if the header is malformed.
 */
export function getStringDeltaTargetSize(delta: string): number {
  return getDeltaTargetSize(encodeText(delta, "delta", 0));
}
