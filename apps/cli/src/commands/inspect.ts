import {
  type Diagnosis,
  describeChanges,
  iterateSegments,
  renderHtml,
  renderText,
  summarizeDelta,
} from "@fossildelta/inspector";
import { blame, Failure, isDeltaError, WRONG_DATA } from "../failure";
import { openOperands, readWhole } from "../input";
import { printJson } from "../json";
import { writeStandardOutput } from "../output";
import { examine } from "../repair";
import { changeJson, type ShowFlags, segmentJson, wantsColor, writePage } from "../show";

interface InspectFlags extends ShowFlags {
  source?: string;
}

function reportJson(
  delta: Uint8Array,
  source: Uint8Array | undefined,
  problem: Diagnosis | undefined,
): object {
  let isWhole = true;
  function* segments(): Generator<object> {
    try {
      for (const segment of iterateSegments(delta)) yield segmentJson(segment);
    } catch (error) {
      if (!isDeltaError(error)) throw error;
      isWhole = false;
    }
  }
  if (problem) for (const _ of segments());
  return {
    summary: isWhole ? summarizeDelta(delta) : null,
    problem: problem ? { cause: problem.cause, message: problem.message, offset: problem.offset } : null,
    segments: segments(),
    changes: source && !problem ? describeChanges(source, delta).map(changeJson) : undefined,
  };
}

export async function inspect(path: string, flags: InspectFlags): Promise<void> {
  const [operand, sourceOperand] = await openOperands(
    path,
    ...(flags.source === undefined ? [] : [flags.source]),
  );
  const source = sourceOperand && (await readWhole(sourceOperand));
  const { delta, problem } = examine(operand.name, await readWhole(operand), source, flags);
  // Before any output, as a closed pipe ends the process.
  if (problem) process.exitCode = WRONG_DATA;
  try {
    if (flags.json) await printJson(reportJson(delta, source, problem));
    else if (flags.html !== undefined)
      await writePage(renderHtml(delta, { source, title: operand.name }), flags);
    else await writeStandardOutput(renderText(delta, { source, color: wantsColor() }));
  } catch (error) {
    throw blame(error, operand.name);
  }
  // On a terminal, the table has just ended with these words.
  const isSaid = process.stdout.isTTY && !flags.json && flags.html === undefined;
  if (problem && !isSaid) throw new Failure(WRONG_DATA, `${operand.name}: ${problem.message}`);
}
