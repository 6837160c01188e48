// Why a chain of deltas has failed, and whether it can be mended. This runs only after a failure.
import type { DeltaError } from "@fossildelta/engine";
import { applyDeltaFile } from "@fossildelta/engine/node";
import { parseDelta, serializeDelta } from "@fossildelta/inspector";
import { canReadAgain, type Operand, readWhole, sizeOf } from "../files/input";
import { blame, Failure, splitStep, WRONG_DATA } from "./failure";
import { diagnoseFile, examine } from "./repair";

/** A diagnosis holds its files, and a few variants of them, in memory. */
const DIAGNOSED_BYTES = 2 ** 25;

async function readIfSmall(operand: Operand): Promise<Uint8Array | undefined> {
  return sizeOf(operand) <= DIAGNOSED_BYTES ? readWhole(operand) : undefined;
}

function applies(source: Operand, deltas: Operand["content"][]): Promise<boolean> {
  return applyDeltaFile(source.content, deltas, () => {}).then(
    () => true,
    () => false,
  );
}

/** A chain is applied as one delta, so the step that goes wrong is found by applying less of it. */
async function firstFailing(source: Operand, deltas: Operand[]): Promise<number> {
  let sound = 0;
  let failing = deltas.length;
  while (failing - sound > 1 && [source, ...deltas].every(canReadAgain)) {
    const middle = (sound + failing) >> 1;
    if (
      await applies(
        source,
        deltas.slice(0, middle).map(({ content }) => content),
      )
    )
      sound = middle;
    else failing = middle;
  }
  return failing - 1;
}

/**
 * Whether the source is already the delta's target, for a source too large to diagnose. It is if it has the target's
 * size and checksum.
 */
async function isApplied(source: Operand, delta: Uint8Array): Promise<boolean> {
  const { targetSize, checksum } = parseDelta(delta);
  const whole = serializeDelta({
    targetSize,
    checksum,
    segments: [{ type: "copy", sourceOffset: 0, length: targetSize }],
  });
  return sizeOf(source) === targetSize && applies(source, [whole]);
}

/** The chain with its mangled deltas mended, or nothing if none was. */
export async function mend(
  source: Operand,
  deltas: Operand[],
  flags: { quiet?: boolean },
): Promise<Operand[] | undefined> {
  if (![source, ...deltas].every(canReadAgain)) return undefined;
  const mended = [];
  for (const operand of deltas) {
    const bytes = await readIfSmall(operand);
    const examined =
      bytes &&
      examine(operand.name, bytes, operand === deltas[0] ? await readIfSmall(source) : undefined, flags);
    mended.push(examined && examined.delta !== bytes ? { ...operand, content: examined.delta } : operand);
  }
  return mended.some((operand, index) => operand !== deltas[index]) ? mended : undefined;
}

export async function explain(error: DeltaError, source: Operand, deltas: Operand[]): Promise<unknown> {
  const step = splitStep(error) ?? (await firstFailing(source, deltas));
  const { name } = deltas[step];
  const delta = await readIfSmall(deltas[step]);
  if (!delta) return blame(error, name);
  const sourceBytes = step === 0 ? await readIfSmall(source) : undefined;
  const problem = diagnoseFile(delta, sourceBytes)?.message;
  if (problem) return new Failure(WRONG_DATA, `${name}: ${problem}`);
  // With an offset, the error is about the delta's own checks and not about --expect.
  if (step === 0 && !sourceBytes && error.offset !== undefined && (await isApplied(source, delta))) {
    return new Failure(WRONG_DATA, `${name}: It has already been applied: the source is its target.`);
  }
  return blame(error, name);
}
