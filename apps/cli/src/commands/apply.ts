import { Failure, TROUBLE } from "../failure";
import { checkOneStandardInput } from "../input";
import { type OutputFlags, writeOutput } from "../output";
import { makeTarget, type TargetFlags } from "../target";

interface ApplyFlags extends OutputFlags, TargetFlags {
  inPlace?: boolean;
}

export async function apply(source: string, delta: string, flags: ApplyFlags): Promise<void> {
  checkOneStandardInput(source, delta);
  if (flags.inPlace && source === "-") throw new Failure(TROUBLE, "--in-place needs OLD to be a file.");
  const target = await makeTarget(source, delta, flags);
  await writeOutput(flags.inPlace ? { output: source, force: true } : flags, (write) => write(target));
}
