import { composeDeltas } from "@fossildelta/engine";
import { namedStep } from "../chain";
import { blame } from "../failure";
import { openOperands, readWhole } from "../input";
import { type OutputFlags, writeOutput } from "../output";

export async function compose(paths: string[], flags: OutputFlags): Promise<void> {
  const operands = await openOperands(...paths);
  const deltas = await Promise.all(operands.map(readWhole));
  try {
    const composed = composeDeltas(deltas);
    await writeOutput(flags, (write) => write(composed));
  } catch (error) {
    throw blame(error, namedStep(error as Error, operands)?.name ?? "the chain");
  }
}
