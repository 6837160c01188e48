// A child process that does the measured work. Each method has its own, so that none
// pays for another's garbage or runs on code that was optimised for another.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { getBackend } from "@fossildelta/engine";
import { total } from "../corpus/set";
import type { FirstCall, Job, Method, Verb } from "../results";
import { type Inputs, type Step, stepOf } from "./jobs";
import { type Codec, codecOf, type Data } from "./methods";
import { readNumbered } from "./pair-files";
import { meanTime } from "./timing";

type InProcess = Exclude<Method, "Fossil C">;

let pairs: Uint8Array[][] = [];
const inputs = new Map<Method, Inputs>();
const steps = new Map<string, Step>();

async function inputsOf(method: InProcess): Promise<Inputs> {
  const codec: Codec<Data> = await codecOf(method);
  const [sources, targets] = [0, 1].map((side) => pairs.map((pair) => codec.from(pair[side])));
  const deltas = sources.map((source, index) => codec.create(source, targets[index], index));
  return { codec, sources, targets, deltas };
}

function areEqual(left: Data, right: Data): boolean {
  return typeof left === "string" || typeof right === "string"
    ? left === right
    : Buffer.compare(left, right) === 0;
}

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
  },

  /** Does a job once, and compares each result. The deltas that jobs make are the ones that jobs apply. */
  async check(method: InProcess, job: Job) {
    const given = inputs.get(method) ?? (await inputsOf(method));
    const step = stepOf(method, job, given);
    const expected = job.startsWith("create") ? given.deltas : given.targets;
    inputs.set(method, given);
    steps.set(`${method} ${job}`, step);
    // A sender never repeats a message, since each has a new number in its head.
    const isRight =
      job === "create" && method.startsWith("sync")
        ? (index: number): boolean =>
            areEqual(given.codec.apply(given.sources[index], step(index)), given.targets[index])
        : (index: number): boolean => areEqual(step(index), expected[index]);
    const ms = meanTime(() => {
      if (!pairs.every((_, index) => isRight(index)))
        throw new Error(`${method} gives a wrong result in ${job}.`);
    });
    return { ms, deltaBytes: total(given.deltas.map((delta) => Buffer.byteLength(delta))) };
  },

  async sample(method: InProcess, job: Job, ms: number) {
    const step = steps.get(`${method} ${job}`);
    if (!step) throw new Error(`${method} has not been checked.`);
    return meanTime(() => {
      for (let index = 0; index < pairs.length; index++) step(index);
    }, ms);
  },

  /** Times the first call of a new worker. Creating leaves its delta in the folder, for another worker to apply. */
  async firstCall(method: InProcess, verb: Verb, folder: string, index: number): Promise<FirstCall> {
    const codec: Codec<Data> = await codecOf(method);
    const source = readNumbered(folder, "source", index);
    const second = readNumbered(folder, verb === "create" ? "target" : "delta", index);
    const before = peakResidentBytes();
    const start = performance.now();
    const result = verb === "create" ? codec.create(source, second, 0) : codec.apply(source, second);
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
