// Which methods are timed, and on which jobs, for each kind of set.
import type { PairSet } from "../corpus/set";
import type { Backend, Job, Method } from "../results";

export interface Contestant {
  method: Exclude<Method, "Fossil C">;
  backend?: Backend;
  jobs: Job[];
}

const PLAIN: Job[] = ["create", "apply"];

/** The level whose deltas are used to compare ways of applying. Level `classic` writes the same deltas as Fossil. */
export function appliedLevel(kind: PairSet["kind"]): "classic" | "default" {
  return kind === "hard" ? "default" : "classic";
}

export function contestantsFor(kind: PairSet["kind"]): Contestant[] {
  // Hard inputs would keep the slow methods busy for minutes. On those, only Fossil's C represents Fossil's algorithm.
  const methods: Contestant["method"][] =
    kind === "hard" ? ["fast", "default"] : ["fast", "default", "max", "classic"];
  const peers: Contestant["method"][] = kind === "hard" ? [] : ["fossil-delta"];
  if (kind === "messages") {
    methods.push("strings", "sync", "sync strings");
    peers.push("fossil-delta strings");
  }
  const ours = (["wasm", "js"] as const).flatMap((backend) =>
    methods.map((method) => {
      const jobs = [...PLAIN];
      if (method === "default") jobs.push("createPrepared");
      if (method === appliedLevel(kind)) jobs.push("applyInto", "applyPrepared", "applyFresh");
      return { method, backend, jobs };
    }),
  );
  return [
    ...ours,
    ...peers.map((method) => ({ method, jobs: PLAIN })),
    { method: "copy", jobs: [...PLAIN, "applyInto", "applyFresh"] },
  ];
}
