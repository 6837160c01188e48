// Creates or applies the patch between `old` and `new` in the current folder, again and again, and prints the times.
import { readFileSync, writeFileSync } from "node:fs";
import { applyPatch, createPatch, type PatchLevel } from "@fossildelta/patch";

/** On Linux `maxRSS` starts at the size of the parent process, so the kernel's own figure is read. */
function peakOfProcess(): number {
  const status = process.platform === "linux" ? readFileSync("/proc/self/status", "latin1") : "";
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

async function measure(verb: string, level: PatchLevel, backend: string, leastMs: number): Promise<void> {
  if (backend === "js") Object.assign(globalThis, { WebAssembly: undefined });
  const source = readFileSync("old");
  const other = readFileSync(verb === "create" ? "new" : "patch");
  const times: number[] = [];
  let peakBytes = 0;
  let result: Uint8Array = other;
  for (const start = performance.now(); times.length < 2 || performance.now() - start < leastMs; ) {
    const before = performance.now();
    result = await (verb === "create" ? createPatch(source, other, { level }) : applyPatch(source, other));
    times.push(performance.now() - before);
    peakBytes ||= peakOfProcess();
  }
  if (verb === "create") writeFileSync("patch", result);
  else if (Buffer.compare(result, readFileSync("new")) !== 0)
    throw new Error("The patch does not give the target.");
  console.log(JSON.stringify({ ms: Math.min(...times), firstMs: times[0], peakBytes }));
}

const [verb, level, backend, leastMs] = process.argv.slice(2);
measure(verb, level as PatchLevel, backend, Number(leastMs));
