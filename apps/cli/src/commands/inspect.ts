import {
  type Diagnosis,
  describeChanges,
  iterateSegments,
  renderHtml,
  renderText,
  summarizeDelta,
} from "@fossildelta/inspector";
import { blame, Failure, isDeltaError, WRONG_DATA } from "../failures/failure";
import { examine } from "../failures/repair";
import { folderOperand, isFolder, isPatch, openOperands, readWhole } from "../files/input";
import { writeStandardOutput } from "../files/standard-output";
import { formatCount } from "../terminal/messages";
import { printJson } from "../views/json";
import { changeJson, type ShowFlags, segmentJson, wantsColor, writePage } from "../views/show";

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

/** The table ends with the place of a fault. Its cause goes to standard error alone, so that it shows once. */
function table(delta: Uint8Array, source: Uint8Array | undefined, problem: Diagnosis | undefined): string {
  const text = renderText(delta, { source, color: wantsColor() });
  if (!problem) return text;
  const place =
    problem.offset === undefined
      ? ""
      : `At byte ${formatCount(problem.offset)} of the delta there is a fault.\n`;
  return text.replace(/[^\n]*\n$/, place);
}

export async function inspect(path: string, flags: InspectFlags): Promise<void> {
  const isForFolder = isFolder(flags.source);
  const [operand, sourceOperand] = await openOperands(
    path,
    ...(flags.source === undefined || isForFolder ? [] : [flags.source]),
  );
  if (isPatch(operand)) {
    const old = isForFolder ? folderOperand(flags.source as string) : sourceOperand;
    return (await import("../views/inspect-patch")).inspectPatch(operand, old, flags);
  }
  // This refuses the folder, which a delta cannot have as its source.
  if (isForFolder) await openOperands(flags.source as string);
  const source = sourceOperand && (await readWhole(sourceOperand));
  const { delta, problem } = examine(operand.name, await readWhole(operand), source, flags);
  // Before any output, as a closed pipe ends the process.
  if (problem) process.exitCode = WRONG_DATA;
  try {
    if (flags.json) await printJson(reportJson(delta, source, problem));
    else if (flags.html !== undefined)
      await writePage(renderHtml(delta, { source, title: operand.name }), flags);
    else await writeStandardOutput(table(delta, source, problem));
  } catch (error) {
    throw blame(error, operand.name);
  }
  if (problem) throw new Failure(WRONG_DATA, `${operand.name}: ${problem.message}`);
}
