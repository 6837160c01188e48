import { DeltaError, DeltaReader } from "@fossildelta/codec";
import { encodeUtf8 } from "@fossildelta/runtime/text/utf8";
import { type Data, toBytes } from "../arguments";
import { latin1 } from "./byte-text";
import { DAMAGES, type Damage, FORMATS, HEADER } from "./damage";
import type { Cause, Diagnosis } from "./diagnosis";
import { diagnoseFit } from "./source-fit";

/** Enough for a PowerShell redirect of base64, or an editor's BOM and line ends. */
const MAX_LAYERS = 3;
const SIGN_BYTES = 512;
/** A short word or number reads as a size. It is taken for text unless a segment follows it. */
const WORDS = /^(?:[A-Za-z][a-z]+\d*|[A-Z]{3,}|\d{3,})(?:$|\n(?![\w~]+[@:;]))/;
/** Causes that nearly any bytes can have, and that so do not confirm a guess. */
const VAGUE: readonly Cause[] = ["not-a-delta", "damaged", "truncated", "lossy-text"];

interface Fault {
  error: DeltaError;
  /** The reader as it stood, and how many tokens it had read. */
  reader: DeltaReader;
  tokens: number;
  afterInsert: boolean;
}

function findFault(delta: Uint8Array): Fault | undefined {
  const reader = new DeltaReader(delta);
  let [tokens, afterInsert] = [0, false];
  try {
    for (let token = reader.next(); token !== "end"; token = reader.next())
      [tokens, afterInsert] = [tokens + 1, token === "insert"];
    return undefined;
  } catch (error) {
    if (error instanceof DeltaError) return { error, reader, tokens, afterInsert };
    throw error;
  }
}

function attempt(undo: Damage["undo"][number], delta: Uint8Array): Uint8Array | false {
  try {
    return undo(delta);
  } catch {
    return false;
  }
}

/** Finds the damage that gives a sound delta when it is undone, or else the first whose undoing reveals another cause. */
function diagnoseDamage(
  delta: Uint8Array,
  source: Uint8Array | undefined,
  layers: number,
): Diagnosis | undefined {
  const head = latin1(delta, SIGN_BYTES);
  let best: Diagnosis | undefined;
  let bestIsVague = true;
  // If only the inserts can have been mangled, no guess brings back a lost trailer, and each would copy the delta.
  const isCut = !/(^|;)[^!-~]*$/.test(latin1(delta.subarray(-SIGN_BYTES)));
  for (const { cause, message, sign, certain, undo } of DAMAGES) {
    if (isCut && sign === HEADER) continue;
    for (const way of sign.test(head) ? undo : []) {
      const guess = attempt(way, delta);
      if (!guess || (guess.length === delta.length && guess.every((byte, index) => byte === delta[index])))
        continue;
      const inner = diagnoseBytes(guess, source, layers - 1);
      if (!inner) return { cause, message, repaired: guess };
      const both = { cause, message: `${message} ${inner.message}` };
      if (inner.repaired) return { ...both, repaired: inner.repaired };
      const isVague = VAGUE.includes(inner.cause);
      if (isVague ? certain && !best && inner.cause !== "not-a-delta" : bestIsVague)
        [best, bestIsVague] = [both, isVague];
    }
  }
  return best;
}

/** A lossy decode leaves U+FFFD or "?" for what it cannot read, and the insert that held it has the wrong length. */
function isLossy(delta: Uint8Array, { error, reader }: Fault): boolean {
  const lastRead = latin1(
    delta.subarray(reader.literalOffset, reader.literalOffset + Math.min(reader.length + 3, 2 ** 20)),
  );
  if (reader.literalOffset === 0 || error.code === "TRAILING_DATA") return false;
  // A delta that was cut short has lost its trailer, and one that only shrank has not.
  if (error.code === "TRUNCATED" && !/;\s*$/.test(latin1(delta.subarray(-8)))) return false;
  return lastRead.includes("\xef\xbf\xbd") || (lastRead.includes("?") && delta.every((byte) => byte < 0x80));
}

function diagnoseFault(delta: Uint8Array, fault: Fault): Diagnosis {
  const { error, reader, tokens, afterInsert } = fault;
  if (isLossy(delta, fault)) {
    return {
      cause: "lossy-text",
      message:
        "Its non-ASCII bytes were replaced by a lossy text decode. Keep it as bytes, or make a text delta.",
    };
  }
  if (delta.length === 0) return { cause: "truncated", message: "It is empty." };
  if (tokens <= 1 && WORDS.test(latin1(delta, SIGN_BYTES)))
    return { cause: "not-a-delta", message: "It is not a Fossil delta: it is text that has no segment." };
  if (error.code === "TRUNCATED" && (tokens > 0 || delta.length <= 6)) {
    const place =
      tokens === 0
        ? "in its header"
        : `with ${reader.targetOffset + reader.length} of the target's ${reader.targetSize} bytes complete`;
    return {
      cause: "truncated",
      message: `It is cut short after ${delta.length} bytes, ${place}. Get a complete copy.`,
    };
  }
  if (tokens === 0) {
    const isBinary = /[^\s -~]/.test(latin1(delta, 4));
    const hint = isBinary ? " If it is Brotli data, which has no signature, decompress it first." : "";
    const message = `It is not a Fossil delta: it does not start with a size and a line feed.${hint}`;
    return { cause: "not-a-delta", message };
  }
  if (error.code === "TRAILING_DATA")
    return {
      cause: "damaged",
      message: `Other data follows its end, from byte ${error.offset} on. Were two files joined?`,
    };
  const inserted = afterInsert
    ? "An insert seems not to have the length it declares, as if its text was edited. "
    : "";
  return { cause: "damaged", message: `It is damaged. ${inserted}${error.message}` };
}

function diagnoseBytes(
  delta: Uint8Array,
  source: Uint8Array | undefined,
  layers: number,
): Diagnosis | undefined {
  const fault = findFault(delta);
  if (!fault) {
    const misfit = diagnoseFit(delta, source);
    // Damage may leave the sizes right by chance.
    const damage = misfit && layers === MAX_LAYERS ? diagnoseDamage(delta, source, 1) : undefined;
    return damage?.repaired ? { ...damage, offset: misfit?.offset } : misfit;
  }
  const head = latin1(delta, SIGN_BYTES);
  const format = FORMATS.find(([, sign]) => sign.test(head));
  if (format?.[0] === "patch") return { cause: "patch", message: format[2], offset: 0 };
  let found = layers > 0 ? diagnoseDamage(delta, source, layers) : undefined;
  if (!found?.repaired && layers === MAX_LAYERS && source && !findFault(source)) {
    found = { cause: "swapped", message: "The source and the delta are swapped: give the source first." };
  }
  found ??= format ? { cause: format[0], message: format[2] } : diagnoseFault(delta, fault);
  return { ...found, offset: fault.error.offset };
}

/**
 * Says why a delta does not work, or gives `undefined` if it is sound. Without a source, the checksum of a
 * delta with copies goes unchecked.
 * @example const problem = diagnose(delta, source); if (problem) console.error(problem.message);
 */
export function diagnose(delta: Data, source?: Data): Diagnosis | undefined {
  // A string that was cut or mangled may hold half a character. That is for the diagnosis to report.
  const bytes = typeof delta === "string" ? encodeUtf8(delta) : toBytes(delta, "delta");
  return diagnoseBytes(bytes, source === undefined ? undefined : toBytes(source, "source"), MAX_LAYERS);
}
