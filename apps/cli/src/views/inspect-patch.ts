import {
  type DeltaError,
  describePatch,
  type PatchContents,
  type PatchDescription,
} from "@fossildelta/patch";
import { applyPatchFile } from "@fossildelta/patch/node";
import { blame, Failure, isDeltaError, TROUBLE, WRONG_DATA } from "../failures/failure";
import { type Operand, readWhole } from "../files/input";
import { writeStandardOutput } from "../files/standard-output";
import { formatCount, printable } from "../terminal/messages";
import { printJson } from "./json";
import type { ShowFlags } from "./show";

/** As much as could be read of a patch, and what stopped the reading. */
type Report = Partial<PatchDescription & PatchContents> & { size: number; fault?: DeltaError };

const PARTS: Record<keyof PatchContents["bytes"], string> = {
  header: "Sizes and hashes",
  listing: "Names of files",
  segments: "Segments",
  content: "New and changed bytes",
  stored: "Bytes that do not compress",
  framing: "Lengths and checks",
};

async function examine(patch: Uint8Array, source: Operand | undefined): Promise<Report> {
  const report: Report = { size: patch.length };
  try {
    Object.assign(report, describePatch(patch));
    Object.assign(report, describePatch(patch, { contents: true }));
    if (source) await applyPatchFile(source.content, patch, null);
  } catch (error) {
    if (!isDeltaError(error)) throw error;
    report.fault = error;
  }
  return report;
}

function* linesOf({
  kind,
  version,
  size,
  source,
  target,
  segmentCount,
  bytes,
  changes,
  needs,
  isComplete,
}: Report): Generator<string> {
  if (!source || !target) return;
  const share = target.size > 0 ? `, ${((100 * size) / target.size).toFixed(1)}% of the target` : "";
  yield `Patch   ${formatCount(size)} bytes${share}; for a ${kind}, in version ${version} of the format`;
  yield `Source  ${formatCount(source.size)} bytes, sha256:${source.sha256}`;
  yield `Target  ${formatCount(target.size)} bytes, sha256:${target.sha256}`;
  if (isComplete) yield "It is complete: it lists and checks every path of both versions.";
  if (!bytes) return;
  yield `\n${"Part".padEnd(28)}${"Bytes".padStart(14)}${"Share".padStart(8)}`;
  for (const [part, count] of Object.entries(bytes).filter(([, count]) => count > 0)) {
    const name =
      PARTS[part as keyof typeof PARTS] + (part === "segments" ? ` (${formatCount(segmentCount ?? 0)})` : "");
    yield `${name.padEnd(28)}${formatCount(count).padStart(14)}${((100 * count) / size).toFixed(1).padStart(7)}%`;
  }
  if (changes?.length) yield "";
  for (const { change, path, type, from, target: link } of changes ?? []) {
    const suffix =
      type === "folder"
        ? "/"
        : type === "executable"
          ? " (executable)"
          : link === undefined
            ? ""
            : ` (link to ${link})`;
    yield printable(`${change.padEnd(8)} ${from === undefined ? "" : `${from} -> `}${path}${suffix}`);
  }
  // A complete patch needs every file, which has been said above.
  for (const path of isComplete ? [] : (needs ?? [])) yield printable(`needs    ${path}`);
}

export async function inspectPatch(
  operand: Operand,
  source: Operand | undefined,
  flags: ShowFlags,
): Promise<void> {
  if (flags.html !== undefined)
    throw new Failure(
      TROUBLE,
      `${operand.name}: is a patch, and --html shows only deltas. To see what changed, use diff.`,
    );
  const { fault, ...report } = await examine(await readWhole(operand), source);
  if (flags.summary) Object.assign(report, { changes: undefined, needs: undefined });
  // The status is set before any output, because writing to a closed pipe ends the process at once.
  if (fault) process.exitCode = WRONG_DATA;
  const problem = fault ? { code: fault.code, message: fault.message, offset: fault.offset } : null;
  if (flags.json) await printJson({ format: "patch", ...report, problem });
  else await writeStandardOutput(Array.from(linesOf(report), (line) => `${line}\n`).join(""));
  if (fault) throw blame(fault, operand.name);
}
