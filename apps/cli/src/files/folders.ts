// `apply` and `verify`, where OLD is a folder.
import { realpathSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { describePatch } from "@fossildelta/patch";
import { hashFolder } from "@fossildelta/patch/node";
import type { ChainFlags } from "../chains/delta-chain";
import { applyPatches } from "../chains/patch-chain";
import { blame, Failure, TROUBLE, WRONG_DATA } from "../failures/failure";
import { confirm, say } from "../terminal/messages";
import { withProgress } from "../terminal/progress";
import { folderOperand, headOf, isFolder, isPatch, type Operand, openOperands, sizeOf } from "./input";
import { interruption } from "./interrupt";
import type { OutputFlags } from "./output";

async function openPatches(folder: string, paths: string[]): Promise<Operand[]> {
  const patches = await openOperands(...paths);
  if (!patches.some((patch) => isPatch(patch) || sizeOf(patch) === 0))
    throw new Failure(
      TROUBLE,
      `${folder}: is a directory, not a file. Name a file in that folder instead, or give a patch for the folder.`,
    );
  return patches;
}

export async function applyToFolder(
  folder: string,
  paths: string[],
  flags: OutputFlags & ChainFlags & { inPlace?: boolean },
): Promise<void> {
  const patches = await openPatches(folder, paths);
  // V8 would let the heap grow to four times what is in use, which with many files is past the stated limit.
  setFlagsFromString("--heap-growing-percent=30");
  const output = flags.inPlace ? folder : flags.output;
  if (output === undefined || output === "-")
    throw new Failure(TROUBLE, "A folder needs -o NEW_FOLDER or --in-place.");
  const options = { ...flags, overwrite: Boolean(flags.inPlace || flags.force), signal: interruption() };
  const { isExact } = await applyPatches("applying", folderOperand(folder), patches, output, options);
  // `-o` may name the old folder itself. That is an update in place, which copies nothing.
  if (!isExact && realpathSync.native(output) !== realpathSync.native(folder))
    say(
      `fossildelta: ${output} is not exactly the patch's target. It has the extra files of ${folder}, and files that the patch does not change were copied unchecked.`,
    );
}

export async function verifyFolder(folder: string, paths: string[], flags: ChainFlags): Promise<void> {
  const expected = paths.length > 1 && isFolder(paths.at(-1)) ? paths[paths.length - 1] : undefined;
  const patches = await openPatches(folder, expected === undefined ? paths : paths.slice(0, -1));
  await applyPatches("verifying", folderOperand(folder), patches, null, { ...flags, signal: interruption() });
  if (expected !== undefined) {
    const found = await withProgress("comparing", flags, (onProgress) =>
      hashFolder(expected, { onProgress }),
    ).catch((error) => {
      throw blame(error, expected);
    });
    if (found.sha256 !== describePatch(headOf(patches[patches.length - 1])).target.sha256)
      throw new Failure(WRONG_DATA, `${expected}: differs from the patch's target.`);
  }
  confirm(`${patches.map(({ name }) => name).join(", ")}: OK`, flags);
}
