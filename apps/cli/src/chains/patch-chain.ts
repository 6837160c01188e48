import type { FileOutput, ReplaceOptions } from "@fossildelta/engine/node";
import { applyPatchFile } from "@fossildelta/patch/node";
import { blame, Failure, isDeltaError, splitStep, TROUBLE } from "../failures/failure";
import { isPatch, type Operand, sizeOf } from "../files/input";
import { withProgress } from "../terminal/progress";
import type { ChainFlags } from "./delta-chain";

export async function applyPatches(
  label: string,
  source: Operand,
  patches: Operand[],
  output: FileOutput | null,
  flags: ChainFlags & ReplaceOptions,
): Promise<{ isExact: boolean }> {
  const { expect, maxSize: maxTargetSize, overwrite, signal } = flags;
  const stranger = patches.find((operand) => !isPatch(operand) && sizeOf(operand) > 0);
  if (stranger)
    throw new Failure(
      TROUBLE,
      `${stranger.name}: is not a patch. A chain holds patches or deltas, and not both.`,
    );
  const contents = patches.map(({ content }) => content);
  try {
    return await withProgress(label, flags, (onProgress) =>
      applyPatchFile(source.content, contents, output, {
        expect,
        maxTargetSize,
        overwrite,
        signal,
        onProgress,
      }),
    );
  } catch (error) {
    if (!isDeltaError(error)) throw error;
    if (error.message.startsWith("The source is over")) throw blame(error, source.name);
    const step = splitStep(error) ?? (error.code === "WRONG_SOURCE" ? 0 : patches.length - 1);
    throw blame(error, patches[step].name);
  }
}
