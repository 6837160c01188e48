import type { Versions } from "../changes/run";
import { buildTarget } from "../target";
import { isUtf8 } from "../utf8";

/** How changes are shown, in a terminal and on a page alike. */
export interface ChangeOptions {
  /** The number of unchanged lines around each change. Default: 3. */
  context?: number;
  /** Marks the exact characters that `describeChanges` gives, not whole words, and shows no lines around them. */
  chars?: boolean;
}

const DEFAULT_CONTEXT = 3;
/** Bytes that are not UTF-8 pass for text in another encoding if at most this share is outside printable ASCII. */
const FOREIGN_SHARE = 0.2;

export function checkChangeOptions({
  context = DEFAULT_CONTEXT,
  chars = false,
}: ChangeOptions): Required<ChangeOptions> {
  if (typeof context !== "number") throw new TypeError(`context must be a number, got ${typeof context}`);
  if (!(context >= 0 && Math.floor(context) === context))
    throw new RangeError(`context must be a whole number of lines, got ${context}`);
  return { context, chars };
}

function isMostlyAscii(bytes: Uint8Array): boolean {
  const foreign = bytes.reduce(
    (sum, byte) => sum + +(byte >= 0x7f || byte < 0x09 || (byte > 0x0d && byte < 0x20)),
    0,
  );
  return foreign <= FOREIGN_SHARE * bytes.length;
}

/** The source and the delta's target if both are text, which can be shown by words. */
export function textVersions(source: Uint8Array, delta: Uint8Array): Versions | undefined {
  const sides = [source, buildTarget(source, delta)];
  if (sides.some((bytes) => bytes.includes(0))) return undefined;
  const foreign = sides.filter((bytes) => !isUtf8(bytes));
  return foreign.every(isMostlyAscii) ? { source, target: sides[1], text: foreign.length === 0 } : undefined;
}
