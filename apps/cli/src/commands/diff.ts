import { isUtf8 } from "node:buffer";
import { createDelta } from "@fossildelta/engine";
import { describeChanges, renderHtml, renderText, summarizeDelta } from "@fossildelta/inspector";
import { Failure, TROUBLE } from "../failures/failure";
import { openOperands, readWhole } from "../files/input";
import { writeStandardOutput } from "../files/standard-output";
import { printable } from "../terminal/messages";
import { printJson } from "../views/json";
import { changeJson, type ShowFlags, wantsColor, writePage } from "../views/show";

/** As diff(1) does, it exits 1 for files that differ, and 2 for any trouble. */
const DIFFERENT = 1;
const TARGET_LIMIT = 2 ** 30;

interface DiffFlags extends ShowFlags {
  unified?: number;
  chars?: boolean;
}

export async function diff(sourcePath: string, targetPath: string, flags: DiffFlags): Promise<void> {
  const operands = await openOperands(sourcePath, targetPath);
  const [before, after] = operands.map(({ name }) => name);
  const [source, target] = await Promise.all(operands.map(readWhole));
  const differs = Buffer.compare(source, target) !== 0;
  if (target.length > TARGET_LIMIT)
    throw new Failure(TROUBLE, `${after}: the limit of diff is 1 GiB. Use create, then inspect.`);
  const delta = createDelta(source, target, { text: isUtf8(source) && isUtf8(target) });
  if (differs) process.exitCode = DIFFERENT;
  const options = { source, context: flags.unified, chars: flags.chars };
  if (flags.json)
    await printJson({
      summary: summarizeDelta(delta),
      changes: describeChanges(source, delta).map(changeJson),
    });
  else if (flags.html !== undefined)
    await writePage(renderHtml(delta, { ...options, title: `${before} → ${after}` }), flags);
  else if (differs) {
    await writeStandardOutput(
      `--- ${printable(before)}\n+++ ${printable(after)}\n${renderText(delta, { ...options, view: "changes", color: wantsColor(flags) })}`,
    );
  }
}
