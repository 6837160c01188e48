// `apply` and `verify`, where OLD is a folder.
import { setFlagsFromString } from "node:v8";
import { describePatch } from "@fossildelta/patch";
import { applyPatchFile, hashFolder } from "@fossildelta/patch/node";
import type { ChainFlags } from "../chains/delta-chain";
import { applyPatches } from "../chains/patch-chain";
import { blame, Failure, TROUBLE, WRONG_DATA } from "../failures/failure";
import { confirm } from "../terminal/messages";
import { withProgress } from "../terminal/progress";
import { canReadAgain, folderOperand, headOf, isDelta, isFolder, type Operand, openOperands } from "./input";
import { interruption } from "./interrupt";
import type { OutputFlags } from "./output";

async function openPatches(folder: string, paths: string[]): Promise<Operand[]> {
  const patches = await openOperands(...paths);
  if (patches.every(isDelta))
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
  await applyPatches("applying", folderOperand(folder), patches, output, options);
}

/** Only a complete patch can tell where the release has executable bits, and which paths are extra. */
async function isTargetByListing(
  folder: string,
  patch: Operand,
  { allowExtraFiles, threads }: ChainFlags,
): Promise<boolean> {
  if (!(allowExtraFiles || process.platform === "win32") || !canReadAgain(patch)) return false;
  const { source, target } = describePatch(headOf(patch));
  return applyPatchFile(folder, patch.content, null, { allowExtraFiles, threads }).then(
    () => source.sha256 === target.sha256,
    ({ code }) => code === "ALREADY_APPLIED",
  );
}

export async function verifyFolder(folder: string, paths: string[], flags: ChainFlags): Promise<void> {
  const expected = paths.length > 1 && isFolder(paths.at(-1)) ? paths[paths.length - 1] : undefined;
  const patches = await openPatches(folder, expected === undefined ? paths : paths.slice(0, -1));
  await applyPatches("verifying", folderOperand(folder), patches, null, { ...flags, signal: interruption() });
  const last = patches[patches.length - 1];
  if (expected !== undefined && !(await isTargetByListing(expected, last, flags))) {
    const found = await withProgress("comparing", flags, (onProgress) =>
      hashFolder(expected, { onProgress }),
    ).catch((error) => {
      throw blame(error, expected);
    });
    if (found.sha256 !== describePatch(headOf(last)).target.sha256)
      throw new Failure(WRONG_DATA, `${expected}: differs from the patch's target.`);
  }
  confirm(`${patches.map(({ name }) => name).join(", ")}: OK`, flags);
}
