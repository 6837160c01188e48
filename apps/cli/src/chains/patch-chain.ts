import type { FileOutput, ReplaceOptions } from "@fossildelta/engine/node";
import { applyPatchFile } from "@fossildelta/patch/node";
import { blame, Failure, isDeltaError, splitStep, TROUBLE } from "../failures/failure";
import { headOf, isDelta, type Operand } from "../files/input";
import { say } from "../terminal/messages";
import { withProgress } from "../terminal/progress";
import type { ChainFlags } from "./delta-chain";

/** What a download commonly gives in place of a patch. */
function hintFor(operand: Operand): string {
  const head = headOf(operand).toString("latin1");
  if (head.startsWith("\x1f\x8b")) return " It is compressed with gzip, so unpack it first.";
  return /^\W*<[!?a-z]/i.test(head) ? " It looks like a web page, so its download may have failed." : "";
}

export async function applyPatches(
  label: string,
  source: Operand,
  patches: Operand[],
  output: FileOutput | null,
  flags: ChainFlags & ReplaceOptions,
): Promise<void> {
  const { expect, allowExtraFiles, maxSize: maxTargetSize, overwrite, signal, threads } = flags;
  const stranger = patches.find(isDelta);
  if (stranger)
    throw new Failure(
      TROUBLE,
      `${stranger.name}: is not a patch. A chain holds patches or deltas, and not both.`,
    );
  const contents = patches.map(({ content }) => content);
  const warnings: string[] = [];
  try {
    await withProgress(label, flags, (onProgress) =>
      applyPatchFile(source.content, contents, output, {
        expect,
        allowExtraFiles,
        onWarning: (message) => warnings.push(message),
        maxTargetSize,
        overwrite,
        signal,
        threads,
        onProgress,
      }),
    );
  } catch (error) {
    if (!isDeltaError(error)) throw error;
    if (error.message.startsWith("The source is over")) throw blame(error, source.name);
    const step = splitStep(error) ?? (error.code === "WRONG_SOURCE" ? 0 : patches.length - 1);
    if (error.code === "NOT_A_PATCH") error.message += hintFor(patches[step]);
    throw blame(error, patches[step].name);
  }
  if (!flags.quiet) for (const warning of warnings) say(`fossildelta: ${warning}`);
}
