import { composeDeltas } from "@fossildelta/engine";
import { blame, Failure, splitStep, WRONG_DATA } from "../failures/failure";
import { examine } from "../failures/repair";
import { checkLastIsInput, openOperands, readWhole } from "../files/input";
import { type OutputFlags, writeOutput } from "../files/output";

export async function compose(paths: string[], flags: OutputFlags): Promise<void> {
  checkLastIsInput(paths, flags);
  const operands = await openOperands(...paths);
  const deltas = [];
  for (const operand of operands) {
    const { delta, problem } = examine(operand.name, await readWhole(operand), undefined, flags);
    if (problem) throw new Failure(WRONG_DATA, `${operand.name}: ${problem.message}`);
    deltas.push(delta);
  }
  try {
    const composed = composeDeltas(deltas);
    await writeOutput(flags, (write) => write(composed));
  } catch (error) {
    throw blame(error, operands[splitStep(error as Error) ?? operands.length - 1].name);
  }
}
