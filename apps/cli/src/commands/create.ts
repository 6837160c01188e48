import { statSync } from "node:fs";
import type { Level } from "@fossildelta/engine";
import { createDeltaFile } from "@fossildelta/engine/node";
import { blame } from "../failure";
import { openOperands } from "../input";
import { destinationOf, type OutputFlags } from "../output";
import { withProgress } from "../progress";
import { confirm, formatCount } from "../terminal";

interface CreateFlags extends OutputFlags {
  level: Level;
  binary?: boolean;
}

export async function create(sourcePath: string, targetPath: string, flags: CreateFlags): Promise<void> {
  const [source, target] = await openOperands(sourcePath, targetPath);
  const { output, ...options } = destinationOf(flags);
  const { level } = flags;
  const text = flags.binary || level === "classic" ? false : "auto";
  try {
    await withProgress("creating", flags, (onProgress) =>
      createDeltaFile(source.content, target.content, output, { ...options, level, text, onProgress }),
    );
  } catch (error) {
    throw blame(error, (error as Error).message.startsWith("The source") ? source.name : target.name);
  }
  if (typeof output === "string")
    confirm(`${output}: ${formatCount(statSync(output).size)} bytes, verified`, flags);
}
