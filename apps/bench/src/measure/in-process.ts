import type { PairSet } from "../corpus/set";
import type { Backend, Entry, FirstCall, Method } from "../results";
import type { Session } from "../session";
import { summarize } from "./timing";
import type { Verb } from "./worker";
import { WorkerHandle } from "./worker-handle";

interface Contestant {
  method: Exclude<Method, "Fossil C">;
  backend?: Backend;
  /** Applies its deltas only to check them. */
  createOnly?: boolean;
}

interface Trial extends Contestant {
  worker: WorkerHandle;
  deltaBytes: number;
  samples: Record<Verb, number[]>;
}

const VERBS: readonly Verb[] = ["create", "apply"];
/** Work that has taken this long gets no further sample. One pass that takes this long needs no warm-up. */
const BUDGET_MS = 500;

export function contestantsFor(kind: PairSet["kind"]): Contestant[] {
  // Hard inputs would keep the slow methods busy for minutes. Fossil's C stands for its algorithm there.
  const methods: Contestant["method"][] =
    kind === "hard" ? ["fast", "default"] : ["fast", "default", "max", "classic"];
  const peers: Contestant["method"][] = kind === "hard" ? ["copy"] : ["fossil-delta", "copy"];
  if (kind === "messages") {
    methods.push("strings");
    peers.push("fossil-delta strings");
  }
  const ours = (["wasm", "js"] as const).flatMap((backend) => methods.map((method) => ({ method, backend })));
  return [...ours, ...peers.map((method) => ({ method }))];
}

/** Checks a contestant's deltas and warms it up. Gives nothing if the input is more than it can take. */
async function enter(
  session: Session,
  name: string,
  contestant: Contestant,
  worker: WorkerHandle,
): Promise<Trial[]> {
  const { method, backend } = contestant;
  session.progress(`${name}: checking ${method} ${backend ?? ""}`);
  try {
    const first = await worker.call("check", method);
    const trial: Trial = {
      ...contestant,
      worker,
      deltaBytes: first.deltaBytes,
      samples: { create: [], apply: [] },
    };
    for (const verb of VERBS) {
      if (first[verb] > BUDGET_MS || (verb === "apply" && contestant.createOnly))
        trial.samples[verb].push(first[verb]);
      else await worker.call("sample", method, verb, session.sampleMs);
    }
    return [trial];
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (backend && code !== "TOO_LARGE") throw error;
    session.skipped.add(`${method} on ${name}: ${message}`);
    return [];
  }
}

/** Takes samples in turn, so that a slow spell of the machine falls on all alike. */
async function sampleInTurn(session: Session, name: string, trials: Trial[]): Promise<void> {
  for (let round = 1; round <= session.rounds; round++) {
    session.progress(`${name}: round ${round} of ${session.rounds}`);
    for (const { worker, method, samples, createOnly } of trials) {
      for (const verb of createOnly ? VERBS.slice(0, 1) : VERBS) {
        if (samples[verb].length * (samples[verb][0] ?? 0) > BUDGET_MS) continue;
        samples[verb].push(await worker.call("sample", method, verb, session.sampleMs));
      }
    }
  }
}

/** Measures contestants on the `count` pairs in the session's folder. */
export async function measureInProcess(
  session: Session,
  name: string,
  count: number,
  contestants: Contestant[],
): Promise<Entry[]> {
  const workers = new Map<string, WorkerHandle>();
  try {
    const trials: Trial[] = [];
    for (const contestant of contestants) {
      const key = contestant.backend ?? contestant.method;
      const worker = workers.get(key) ?? new WorkerHandle(contestant.backend);
      if (!workers.has(key)) {
        workers.set(key, worker);
        await worker.call("load", session.folder, count);
      }
      if (contestant.backend && (await worker.call("backend")) !== contestant.backend) {
        session.skipped.add(`The ${contestant.backend} backend: this platform does not have it`);
      } else trials.push(...(await enter(session, name, contestant, worker)));
    }
    await sampleInTurn(session, name, trials);
    return trials.map(({ method, backend, deltaBytes, samples }) => {
      return {
        method,
        backend,
        deltaBytes,
        create: summarize(samples.create),
        apply: summarize(samples.apply),
      };
    });
  } finally {
    for (const worker of workers.values()) worker.close();
  }
}

export async function measureFirstCall(
  session: Session,
  { method, backend }: Contestant,
  verb: Verb,
  pair: number,
): Promise<FirstCall> {
  const worker = new WorkerHandle(backend);
  try {
    return await worker.call("firstCall", method, verb, session.folder, pair);
  } finally {
    worker.close();
  }
}
