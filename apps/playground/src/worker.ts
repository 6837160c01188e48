import { applyDelta, createDelta, getBackend } from "@fossildelta/engine";
import { diagnose, renderHtml } from "@fossildelta/inspector";
import { applyPatch, createPatch, describePatch } from "@fossildelta/patch";
import { formatBytes, formatTime, textOf } from "./format";
import type { Choice, Outcome, Reply, Request } from "./messages";
import { previewOf } from "./preview";
import { warmTime } from "./timing";

const LEVELS: readonly Choice[] = ["fast", "default", "classic", "patch", "max"];
/** Over this size, the slow choices run only when they are chosen. */
const EAGER_BYTES = 2 ** 22;

function reply(message: Reply): void {
  postMessage(message);
}

function outcomeOf(output: Uint8Array<ArrayBuffer>, status: string, report: string): Outcome {
  return { status, output: new Blob([output]), preview: previewOf(output), report };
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
  const make = (level: Choice): Uint8Array<ArrayBuffer> | Promise<Uint8Array<ArrayBuffer>> =>
    level === "patch"
      ? createPatch(source, target)
      : createDelta(source, target, { level, text: isText && level !== "classic" });
  const isLarge = source.length + target.length > EAGER_BYTES;
  for (const level of new Set([chosen, ...LEVELS])) {
    if (isLarge && level !== chosen && level !== "fast" && level !== "default") {
      reply({ type: "level", level, text: "choose to run" });
      continue;
    }
    const start = performance.now();
    const made = await make(level);
    const firstMs = performance.now() - start;
    const size = formatBytes(made.length);
    if (level === chosen) {
      const status = `${size}, made by ${backend}`;
      const outcome =
        level === "patch"
          ? patchOutcome(made, status)
          : outcomeOf(made, status, renderHtml(made, { source, fragment: true }));
      reply({ type: "outcome", outcome });
    }
    reply({
      type: "level",
      level,
      text: `${size} · ${formatTime(await warmTime(() => make(level), firstMs))}`,
    });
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
