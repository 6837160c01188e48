import { type Bytes, type BytesLike, checkFlag, likeSource, toBytes } from "@fossildelta/runtime/arguments";
import { encodeBytes } from "./encode";
import { type CreateOptions, levelOf } from "./levels";

/**
 * Makes the delta that turns `source` into `target`. It is at most 21 bytes longer than the target.
 * @throws DeltaError `TOO_LARGE` over the level's limit; `INVALID_TEXT` if `text` is set and an input is not UTF-8.
 * @example const delta = createDelta(before, after, { level: "fast" });
 */
export function createDelta<Source extends Bytes>(
  source: Source,
  target: Bytes,
  options: CreateOptions = {},
): BytesLike<Source> {
  const sourceBytes = toBytes(source, "source", "createStringDelta");
  const targetBytes = toBytes(target, "target", "createStringDelta");
  const level = levelOf(options);
  const text = checkFlag(options.text ?? false, "text");
  return likeSource(encodeBytes(sourceBytes, targetBytes, level, text), source);
}
