import { statSync } from "node:fs";
import type { Level } from "@fossildelta/engine";
import { createDeltaFile } from "@fossildelta/engine/node";
import { blame } from "../failure";
import { headOf, openOperands } from "../input";
import { goesToFile, type OutputFlags, withDestination } from "../output";
import { withProgress } from "../progress";
import { confirm, formatCount, say } from "../terminal";

interface CreateFlags extends OutputFlags {
  level: Level;
  binary?: boolean;
}

/** The first bytes, in hex, of gzip, zip, xz, bzip2, zstd, LZ4 and 7z. */
const PACKED = /^(1f8b08|504b0304|fd377a585a00|425a683[1-9]|28b52ffd|04224d18|377abcaf271c)/;

export async function create(sourcePath: string, targetPath: string, flags: CreateFlags): Promise<void> {
  const [source, target] = await openOperands(sourcePath, targetPath);
  const isPacked = [source, target].every((operand) => PACKED.test(headOf(operand).toString("hex")));
  const { level } = flags;
  const text = flags.binary || level === "classic" ? false : "auto";
  try {
    await withDestination(flags, ({ output, ...options }) =>
      withProgress("creating", flags, (onProgress) =>
        createDeltaFile(source.content, target.content, output, { ...options, level, text, onProgress }),
      ),
    );
  } catch (error) {
    throw blame(error, (error as Error).message.startsWith("The source") ? source.name : target.name);
  }
  if (isPacked && !flags.quiet)
    say(
      "fossildelta: Both files are compressed, which hides what they share. Unpacked files give far smaller results.",
    );
  if (flags.output !== undefined && goesToFile(flags))
    confirm(`${flags.output}: ${formatCount(statSync(flags.output).size)} bytes, verified`, flags);
}
