import { applyDelta, createDelta, getBackend, type Level } from "@fossildelta/engine";
import { diagnose, renderHtml } from "@fossildelta/inspector";
import { formatBytes, formatTime, textOf } from "./format";
import type { Outcome, Reply, Request } from "./messages";

const LEVELS: readonly Level[] = ["fast", "default", "classic", "max"];
/** Over this size, the two slow levels run only when they are chosen. */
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

/** Makes a delta, and reports its size and time. */
function measure(
  source: Uint8Array,
  target: Uint8Array,
  level: Level,
  isText: boolean,
): Uint8Array<ArrayBuffer> {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    const delta = createDelta(source, target, { level, text: isText && level !== "classic" });
    const elapsed = performance.now() - start;
    if (elapsed < TIMING_MS) continue;
    reply({ type: "level", level, text: `${formatBytes(delta.length)} · ${formatTime(elapsed / runs)}` });
    return delta;
  }
}

function create(source: Uint8Array, target: Uint8Array, chosen: Level): void {
  const isText = textOf(source) !== undefined && textOf(target) !== undefined;
  const backend = getBackend() === "wasm" ? "WebAssembly" : "JavaScript";
  const delta = measure(source, target, chosen, isText);
  const status = `${formatBytes(delta.length)}, made by ${backend}`;
  reply({
    type: "outcome",
    outcome: outcomeOf(delta, status, renderHtml(delta, { source, fragment: true })),
  });
  for (const level of LEVELS.filter((other) => other !== chosen)) {
    const isSlow = (level === "max" || level === "classic") && source.length + target.length > EAGER_BYTES;
    if (isSlow) reply({ type: "level", level, text: "choose to run" });
    else measure(source, target, level, isText);
  }
}

function apply(source: Uint8Array, given: Uint8Array): Outcome {
  const problem = diagnose(given, source);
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
    if (data.mode === "create") create(source, other, data.level);
    else reply({ type: "outcome", outcome: apply(source, other) });
  } catch (error) {
    reply({ type: "outcome", outcome: { status: (error as Error).message, preview: "", report: "" } });
  }
  reply({ type: "done" });
});
