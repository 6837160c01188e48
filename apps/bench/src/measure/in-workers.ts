import { type Pair, total } from "../corpus/set";
import type { Entry, FirstCall, Job, Verb } from "../results";
import type { Session } from "../session";
import type { Contestant } from "./contestants";
import { summarize } from "./timing";
import { type Competitor, SLOW_PASS_MS, type Trial } from "./trial";
import { WorkerHandle } from "./worker-handle";

/** Each worker holds the whole set. Past this size, the methods of a backend share one, to spare memory. */
const SHARED_FROM = 2 ** 26;

/** The workers that measure the pairs in the session's folder. */
export class Workers {
  readonly #handles = new Map<string, WorkerHandle>();
  readonly #session: Session;
  readonly #count: number;
  readonly #areShared: boolean;

  constructor(session: Session, pairs: readonly Pair[]) {
    this.#session = session;
    this.#count = pairs.length;
    this.#areShared = total(pairs.flat().map(({ length }) => length)) > SHARED_FROM;
  }

  /** Checks a contestant's results and warms it up. Gives nothing if the platform or the input rules it out. */
  async enter(name: string, contestant: Contestant): Promise<Competitor[]> {
    const { method, backend } = contestant;
    const { skipped, progress } = this.#session;
    progress(`${name}: checking ${method} ${backend ?? ""}`);
    try {
      const worker = await this.#workerFor(contestant, "create");
      if (!backend || (await worker.call("backend")) === backend) return [await this.#ready(contestant)];
      skipped.add(`The ${backend} backend: this platform does not have it`);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (backend && code !== "TOO_LARGE") throw error;
      skipped.add(`${method} on ${name}: ${message}`);
    }
    return [];
  }

  close(): void {
    for (const worker of this.#handles.values()) worker.close();
  }

  async #ready(contestant: Contestant): Promise<Competitor> {
    const { method, backend, jobs } = contestant;
    const trials = new Map<Job, Trial>();
    let deltaBytes = 0;
    for (const job of jobs) {
      const worker = await this.#workerFor(contestant, job);
      const checked = await worker.call("check", method, job);
      // A job that allocates its targets gets longer samples, so that each holds its share of garbage collection.
      const ms = this.#session.sampleMs * (job === "apply" || job === "applyFresh" ? 2 : 1);
      const takeSample = (): Promise<number> => worker.call("sample", method, job, ms);
      deltaBytes = checked.deltaBytes;
      trials.set(job, { samples: [checked.ms > SLOW_PASS_MS ? checked.ms : await takeSample()], takeSample });
    }
    const entry = (): Entry => {
      const timings = [...trials].map(([job, { samples }]) => [job, summarize(samples)]);
      return { method, backend, deltaBytes, ...Object.fromEntries(timings) };
    };
    return { trials: [...trials.values()], entry };
  }

  async #workerFor({ method, backend }: Contestant, job: Job): Promise<WorkerHandle> {
    const heap = job === "applyFresh" ? "fresh" : "reused";
    const key = [
      heap,
      backend ?? method,
      ...(this.#areShared ? [] : [method, job.endsWith("Prepared")]),
    ].join();
    let worker = this.#handles.get(key);
    if (!worker) {
      worker = new WorkerHandle(backend, heap);
      this.#handles.set(key, worker);
      await worker.call("load", this.#session.folder, this.#count);
    }
    return worker;
  }
}

export async function measureFirstCall(
  session: Session,
  { method, backend }: Omit<Contestant, "jobs">,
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
