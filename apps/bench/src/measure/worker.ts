// A child process that does the measured work. Each backend and the peer have their own, so that none
// pays for another's garbage or runs on code that was optimised for another.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { getBackend } from "@fossildelta/engine";
import type { FirstCall, Method } from "../results";
import { type Codec, codecOf } from "./methods";
import { readNumbered } from "./pair-files";
import { meanTime } from "./timing";

type Data = Uint8Array | string;
export type Verb = "create" | "apply";
type InProcess = Exclude<Method, "Fossil C">;

let pairs: Uint8Array[][] = [];
const passes = new Map<Method, Record<Verb, () => void>>();

function peakResidentBytes(): number {
  try {
    // On Linux, maxRSS starts at the parent's.
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]);
  } catch {
    return 1024 * process.resourceUsage().maxRSS;
  }
}

const calls = {
  async backend() {
    return getBackend();
  },

  async load(folder: string, count: number) {
    pairs = Array.from({ length: count }, (_, index) => [
      readNumbered(folder, "source", index),
      readNumbered(folder, "target", index),
    ]);
    passes.clear();
  },

  /** Makes, applies and compares every delta once. */
  async check(method: InProcess) {
    const { from, create, apply }: Codec<Data> = await codecOf(method);
    const sources = pairs.map(([source]) => from(source));
    const targets = pairs.map(([, target]) => from(target));
    const deltas: Data[] = [];
    const rebuilt: Data[] = [];
    const createMs = meanTime(() =>
      sources.map((source, index) => deltas.push(create(source, targets[index]))),
    );
    const applyMs = meanTime(() =>
      sources.map((source, index) => rebuilt.push(apply(source, deltas[index]))),
    );
    if (rebuilt.some((target, index) => !Buffer.from(target).equals(pairs[index][1]))) {
      throw new Error(`A delta of ${method} does not give its target.`);
    }
    const over = (act: Codec<Data>[Verb], seconds: Data[]) => (): void => {
      for (let index = 0; index < sources.length; index++) act(sources[index], seconds[index]);
    };
    passes.set(method, { create: over(create, targets), apply: over(apply, deltas) });
    return {
      create: createMs,
      apply: applyMs,
      deltaBytes: deltas.reduce((sum, delta) => sum + Buffer.byteLength(delta), 0),
    };
  },

  async sample(method: InProcess, verb: Verb, ms: number) {
    const pass = passes.get(method)?.[verb];
    if (!pass) throw new Error(`${method} has not been checked.`);
    return meanTime(pass, ms);
  },

  /** For a new worker. A first create leaves its delta in the folder for a first apply. */
  async firstCall(method: InProcess, verb: Verb, folder: string, index: number): Promise<FirstCall> {
    const codec: Codec<Data> = await codecOf(method);
    const source = readNumbered(folder, "source", index);
    const second = readNumbered(folder, verb === "create" ? "target" : "delta", index);
    const before = peakResidentBytes();
    const start = performance.now();
    const result = codec[verb](source, second);
    const call = { ms: performance.now() - start, extraBytes: peakResidentBytes() - before };
    if (verb === "create") writeFileSync(join(folder, `delta${index}`), result);
    return call;
  },
};
export type Calls = typeof calls;

if (process.argv[2] === "js") Reflect.deleteProperty(globalThis, "WebAssembly");
process.on("message", ([name, ...args]: [keyof Calls, ...unknown[]]) => {
  Reflect.apply(calls[name], calls, args).then(
    (value: unknown) => process.send?.({ value }),
    ({ message, code }: NodeJS.ErrnoException) => process.send?.({ error: { message, code } }),
  );
});
