// Applying deltas for `apply` and `verify`, and saying which of them is at fault.
import { applyDeltaFile, type FileOutput, type ReplaceOptions } from "@fossildelta/engine/node";
import { blame, isDeltaError } from "./failure";
import { canReadAgain, type Operand } from "./input";
import { withProgress } from "./progress";

export interface ChainFlags {
  expect?: string;
  maxSize?: number;
  quiet?: boolean;
}

const STEP = /^Step (\d+): /;

/** The delta that an error of composing names, if it names one. The message loses its number. */
export function namedStep(error: Error, deltas: Operand[]): Operand | undefined {
  const step = STEP.exec(error.message)?.[1];
  error.message = error.message.replace(STEP, "");
  return step === undefined ? undefined : deltas[Number(step) - 1];
}

/** A chain is applied as one delta, so the step that goes wrong is found by applying less of it. */
async function firstFailing(source: Operand, deltas: Operand[]): Promise<number> {
  let sound = 0;
  let failing = deltas.length;
  while (failing - sound > 1 && [source, ...deltas].every(canReadAgain)) {
    const middle = (sound + failing) >> 1;
    try {
      await applyDeltaFile(
        source.content,
        deltas.slice(0, middle).map(({ content }) => content),
        () => {},
      );
      sound = middle;
    } catch {
      failing = middle;
    }
  }
  return failing - 1;
}

export async function applyChain(
  label: string,
  source: Operand,
  deltas: Operand[],
  output: FileOutput,
  flags: ChainFlags & ReplaceOptions,
): Promise<void> {
  const { expect, maxSize: maxTargetSize, overwrite, signal } = flags;
  const contents = deltas.map(({ content }) => content);
  try {
    await withProgress(label, flags, (onProgress) =>
      applyDeltaFile(source.content, contents, output, {
        expect,
        maxTargetSize,
        overwrite,
        signal,
        onProgress,
      }),
    );
  } catch (error) {
    if (!isDeltaError(error)) throw error;
    if (error.message.startsWith("The source")) throw blame(error, source.name);
    const culprit =
      namedStep(error, deltas) ??
      deltas[error.code === "TOO_LARGE" ? deltas.length - 1 : await firstFailing(source, deltas)];
    throw blame(error, culprit.name);
  }
}
