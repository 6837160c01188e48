import { statSync } from "node:fs";
import type { JobOptions, Level } from "@fossildelta/engine";
import {
  createDeltaFile,
  type FileInput,
  type FileOutput,
  type ReplaceOptions,
} from "@fossildelta/engine/node";
import { blame, Failure, isDeltaError, TROUBLE, WRONG_DATA } from "../failures/failure";
import { folderOperand, headOf, isFolder, openOperands } from "../files/input";
import { goesToFile, type OutputFlags, withDestination } from "../files/output";
import { confirm, formatCount, say } from "../terminal/messages";
import { withProgress } from "../terminal/progress";

interface CreateFlags extends OutputFlags {
  level: Level;
  format?: "delta" | "patch";
  binary?: boolean;
  complete?: boolean;
  threads?: number;
}

type Make = (
  source: FileInput,
  target: FileInput,
  output: FileOutput,
  options: JobOptions & ReplaceOptions,
) => Promise<void>;

/** The first bytes, in hex, of gzip, zip, xz, bzip2, zstd, LZ4 and 7z. */
const PACKED = /^(1f8b08|504b0304|fd377a585a00|425a683[1-9]|28b52ffd|04224d18|377abcaf271c)/;

async function makerFor({ format, level, binary, complete, threads }: CreateFlags): Promise<Make> {
  if (format !== "patch") {
    if (complete) throw new Failure(TROUBLE, "--complete is for a patch between two folders.");
    const text = binary || level === "classic" ? false : "auto";
    return (source, target, output, options) =>
      createDeltaFile(source, target, output, { ...options, level, text });
  }
  if (level !== "default" && level !== "max")
    throw new Failure(TROUBLE, `A patch has the levels default and max, and not ${level}.`);
  const { createPatchFile } = await import("@fossildelta/patch/node");
  return (source, target, output, options) =>
    createPatchFile(source, target, output, { ...options, level, complete, threads });
}

export async function create(sourcePath: string, targetPath: string, flags: CreateFlags): Promise<void> {
  // Both paths are looked up first, so that a mistyped name is reported rather than that the other path is a folder.
  for (const path of [sourcePath, targetPath]) if (path !== "-") statSync(path);
  const areFolders = flags.format !== "delta" && isFolder(sourcePath) && isFolder(targetPath);
  const [source, target] = areFolders
    ? [sourcePath, targetPath].map(folderOperand)
    : await openOperands(sourcePath, targetPath);
  const make = await makerFor(areFolders ? { ...flags, format: "patch" } : flags);
  const isPacked =
    !areFolders && [source, target].every((operand) => PACKED.test(headOf(operand).toString("hex")));
  try {
    await withDestination(flags, ({ output, ...options }) =>
      withProgress("creating", flags, (onProgress) =>
        make(source.content, target.content, output, { ...options, onProgress }),
      ),
    );
  } catch (error) {
    if (areFolders && isDeltaError(error)) throw new Failure(WRONG_DATA, error.message);
    throw blame(error, (error as Error).message.startsWith("The source") ? source.name : target.name);
  }
  if (isPacked && !flags.quiet)
    say(
      "fossildelta: Both files are compressed, which hides what they share. Unpacked files give far smaller results.",
    );
  if (flags.output !== undefined && goesToFile(flags))
    confirm(`${flags.output}: ${formatCount(statSync(flags.output).size)} bytes, verified`, flags);
}
