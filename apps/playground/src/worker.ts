import { applyDelta, createDelta, getBackend } from "@fossildelta/engine";
import { diagnose, renderHtml } from "@fossildelta/inspector";
import { applyPatch, createPatch, describePatch } from "@fossildelta/patch";
import { formatBytes, formatTime, textOf } from "./format";
import type { Choice, Outcome, Reply, Request } from "./messages";

const LEVELS: readonly Choice[] = ["fast", "default", "classic", "patch", "max"];
/** Over this size, the slow choices run only when they are chosen. */
const EAGER_BYTES = 2 ** 22;
/** A browser's clock is coarse, so quick work is repeated for this long. */
const TIMING_MS = 8;
const PREVIEW_BYTES = 2000;

function reply(message: Reply): void {
  postMessage(message);
}

function outcomeOf(output: Uint8Array<ArrayBuffer>, status: string, report: string): Outcome {
  const head = new TextDecoder().decode(output.subarray(0, PREVIEW_BYTES)).replace(/[^\P{Cc}\n\t]/gu, "·");
  return {
    status,
    output: new Blob([output]),
    preview: output.length > PREVIEW_BYTES ? `${head}…` : head,
    report,
  };
}

/** Makes a delta or a patch, and reports its size and time. */
async function measure(
  source: Uint8Array,
  target: Uint8Array,
  level: Choice,
  isText: boolean,
): Promise<Uint8Array<ArrayBuffer>> {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    const made =
      level === "patch"
        ? await createPatch(source, target)
        : createDelta(source, target, { level, text: isText && level !== "classic" });
    const elapsed = performance.now() - start;
    if (elapsed < TIMING_MS) continue;
    reply({ type: "level", level, text: `${formatBytes(made.length)} · ${formatTime(elapsed / runs)}` });
    return made;
  }
}

function patchOutcome(patch: Uint8Array<ArrayBuffer>, status: string): Outcome {
  const { source, target, bytes } = describePatch(patch, { contents: true });
  const parts = Object.entries(bytes).flatMap(([part, count]) =>
    count > 0 ? `${part}: ${formatBytes(count)}` : [],
  );
  const preview = [`source: sha256:${source.sha256}`, `target: sha256:${target.sha256}`, ...parts].join("\n");
  return { status, output: new Blob([patch]), preview, report: "" };
}

async function create(source: Uint8Array, target: Uint8Array, chosen: Choice): Promise<void> {
  const isText = textOf(source) !== undefined && textOf(target) !== undefined;
  const backend = getBackend() === "wasm" ? "WebAssembly" : "JavaScript";
  const made = await measure(source, target, chosen, isText);
  const status = `${formatBytes(made.length)}, made by ${backend}`;
  const outcome =
    chosen === "patch"
      ? patchOutcome(made, status)
      : outcomeOf(made, status, renderHtml(made, { source, fragment: true }));
  reply({ type: "outcome", outcome });
  for (const level of LEVELS.filter((other) => other !== chosen)) {
    const isSlow = level !== "fast" && level !== "default" && source.length + target.length > EAGER_BYTES;
    if (isSlow) reply({ type: "level", level, text: "choose to run" });
    else await measure(source, target, level, isText);
  }
}

async function apply(source: Uint8Array, given: Uint8Array): Promise<Outcome> {
  const problem = diagnose(given, source);
  if (problem?.cause === "patch") {
    const target = await applyPatch(source, given);
    return outcomeOf(target, `${formatBytes(target.length)}, and the SHA-256 holds.`, "");
  }
  const delta = problem?.repaired ?? given;
  const report = renderHtml(delta, { source, fragment: true });
  if (problem && !problem.repaired) return { status: "The delta does not apply.", preview: "", report };
  const target = applyDelta(source, delta);
  return outcomeOf(
    target,
    `${formatBytes(target.length)}, and the checksum holds.${problem ? ` The delta needed repair. ${problem.message}` : ""}`,
    report,
  );
}

addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  try {
    const [source, other] = await Promise.all(
      [data.source, data.other].map(async (blob) => new Uint8Array(await blob.arrayBuffer())),
    );
    if (data.mode === "create") await create(source, other, data.level);
    else reply({ type: "outcome", outcome: await apply(source, other) });
  } catch (error) {
    reply({ type: "outcome", outcome: { status: (error as Error).message, preview: "", report: "" } });
  }
  reply({ type: "done" });
});
