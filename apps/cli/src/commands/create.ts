import { isUtf8 } from "node:buffer";
import { applyDelta, createDelta, type Level } from "@fossildelta/engine";
import { blame, Failure, TROUBLE } from "../failure";
import { checkOneStandardInput, displayName, readWhole } from "../input";
import { type OutputFlags, writeOutput } from "../output";
import { confirm, formatCount } from "../terminal";

interface CreateFlags extends OutputFlags {
  level: Level;
  binary?: boolean;
}

export async function create(sourceName: string, targetName: string, flags: CreateFlags): Promise<void> {
  checkOneStandardInput(sourceName, targetName);
  const source = await readWhole(sourceName);
  const target = await readWhole(targetName);
  const text = !flags.binary && flags.level !== "classic" && isUtf8(source) && isUtf8(target);
  try {
    const delta = createDelta(source, target, { level: flags.level, text });
    if (Buffer.compare(applyDelta(source, delta, { maxTargetSize: target.length }), target) !== 0) {
      throw new Failure(TROUBLE, "The new delta does not give its target. Please report this as a bug.");
    }
    await writeOutput(flags, (write) => write(delta));
    if (flags.output) confirm(`${flags.output}: ${formatCount(delta.length)} bytes, verified`, flags);
  } catch (error) {
    throw blame(error, displayName(targetName));
  }
}
