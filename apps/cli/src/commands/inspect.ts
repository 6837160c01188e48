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
import { folderOperand, isDelta, isFolder, isPatch, openOperands, readWhole } from "../files/input";
import { writeStandardOutput } from "../files/standard-output";
import { formatCount } from "../terminal/messages";
import { printJson } from "../views/json";
import { changeJson, type ShowFlags, segmentJson, wantsColor, writePage } from "../views/show";

interface InspectFlags extends ShowFlags {
  source?: string;
}

/** Of a malformed delta there is no summary, and the segments end at the fault. */
function reportJson(
  delta: Uint8Array,
  source: Uint8Array | undefined,
  problem: Diagnosis | undefined,
  flags: InspectFlags,
): object {
  function* segments(): Generator<object> {
    try {
      for (const segment of iterateSegments(delta)) yield segmentJson(segment);
    } catch (error) {
      if (!isDeltaError(error)) throw error;
    }
  }
  let summary = null;
  try {
    summary = summarizeDelta(delta);
  } catch (error) {
    if (!isDeltaError(error)) throw error;
  }
  const head = {
    summary,
    problem: problem ? { cause: problem.cause, message: problem.message, offset: problem.offset } : null,
  };
  if (flags.summary) return head;
  const changes = source && !problem ? describeChanges(source, delta).map(changeJson) : undefined;
  return { ...head, segments: segments(), changes };
}

/** The table ends with the place of a fault. Its cause goes to standard error alone, so that it shows once. */
function table(
  delta: Uint8Array,
  source: Uint8Array | undefined,
  problem: Diagnosis | undefined,
  flags: InspectFlags,
): string {
  const text = renderText(delta, {
    source,
    view: flags.summary ? "summary" : "segments",
    color: wantsColor(flags),
  });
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
  if (isPatch(operand) || (isForFolder && !isDelta(operand))) {
    const old = isForFolder ? folderOperand(flags.source as string) : sourceOperand;
    return (await import("../views/inspect-patch")).inspectPatch(operand, old, flags);
  }
  // This refuses the folder, which a delta cannot have as its source.
  if (isForFolder) await openOperands(flags.source as string);
  const source = sourceOperand && (await readWhole(sourceOperand));
  const { delta, problem } = examine(operand.name, await readWhole(operand), source, flags);
  // The status is set before any output, because writing to a closed pipe ends the process at once.
  if (problem) process.exitCode = WRONG_DATA;
  try {
    if (flags.json) await printJson(reportJson(delta, source, problem, flags));
    else if (flags.html !== undefined)
      await writePage(renderHtml(delta, { source, title: operand.name }), flags);
    else await writeStandardOutput(table(delta, source, problem, flags));
  } catch (error) {
    throw blame(error, operand.name);
  }
  if (problem) throw new Failure(WRONG_DATA, `${operand.name}: ${problem.message}`);
}
