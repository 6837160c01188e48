import { type Bytes, type BytesLike, likeSource, rejectType, toBytes } from "@fossildelta/runtime/arguments";
import { MemoryInput } from "@fossildelta/runtime/jobs/input";
import { runToEnd } from "@fossildelta/runtime/jobs/job";
import { decodeText, encodeText } from "@fossildelta/runtime/text/strings";
import { compose } from "./compose";

/**
 * Makes one delta, from A to Z, of the deltas from A to B, from B to C and so on. It needs none of the files.
 * The result has the form of the first delta, and is text if all are.
 * @throws DeltaError, naming the step, if a delta is malformed or needs more than the one before it gives.
 * @example const update = composeDeltas([v1ToV2, v2ToV3]);
 */
export function composeDeltas(deltas: readonly string[]): string;
export function composeDeltas<Delta extends Bytes>(deltas: readonly Delta[]): BytesLike<Delta>;
export function composeDeltas(deltas: readonly (string | Bytes)[]): string | BytesLike<Bytes> {
  if (!Array.isArray(deltas)) rejectType("deltas", "an array", deltas);
  if (deltas.length === 0) throw new RangeError("deltas must hold one delta or more, got none");
  const inputs = Array.from(deltas, (delta, index) => {
    const name = `deltas[${index}]`;
    return new MemoryInput(typeof delta === "string" ? encodeText(delta, name) : toBytes(delta, name));
  });
  const composed = runToEnd(compose(inputs, true));
  return typeof deltas[0] === "string" ? decodeText(composed, "delta") : likeSource(composed, deltas[0]);
}
