import { applyDeltaFile, type FileOutput, type ReplaceOptions } from "@fossildelta/engine/node";
import { blame, Failure, isDeltaError, WRONG_DATA } from "../failures/failure";
import { isPatch, type Operand } from "../files/input";
import { withProgress } from "../terminal/progress";

export interface ChainFlags {
  expect?: string;
  allowExtraFiles?: boolean;
  maxSize?: number;
  threads?: number;
  quiet?: boolean;
}

/**
 * Applies deltas or patches for `apply` and `verify`. Returns them as they were applied: mended, if they were mangled.
 * `output` is called for each attempt.
 */
export async function applyChain(
  label: string,
  source: Operand,
  deltas: Operand[],
  output: () => FileOutput,
  flags: ChainFlags & ReplaceOptions,
): Promise<Operand[]> {
  if (deltas.some(isPatch)) {
    await (await import("./patch-chain")).applyPatches(label, source, deltas, output(), flags);
    return deltas;
  }
  const { expect, maxSize: maxTargetSize, overwrite, signal } = flags;
  const contents = deltas.map(({ content }) => content);
  try {
    await withProgress(label, flags, (onProgress) =>
      applyDeltaFile(source.content, contents, output(), {
        expect,
        maxTargetSize,
        overwrite,
        signal,
        onProgress,
      }),
    );
    return deltas;
  } catch (error) {
    if (!isDeltaError(error)) throw error;
    if (error.code === "TOO_LARGE")
      throw blame(
        error,
        error.message.startsWith("The source") ? source.name : deltas[deltas.length - 1].name,
      );
    if (isPatch(source) && error.code === "BAD_HEADER")
      throw new Failure(
        WRONG_DATA,
        `${source.name}: The source and the patch are swapped: give the source first.`,
      );
    const { mend, explain } = await import("../failures/explain");
    const mended = await mend(source, deltas, flags);
    if (mended) return applyChain(label, source, mended, output, flags);
    throw await explain(error, source, deltas);
  }
}
