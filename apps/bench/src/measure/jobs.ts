// What each job does for one pair of a set.
import { applyDelta, prepareSource } from "@fossildelta/engine";
import type { Job } from "../results";
import type { Contestant } from "./contestants";
import type { Codec, Data } from "./methods";

/** A set's pairs and their deltas, in the form that a method takes. */
export interface Inputs {
  codec: Codec<Data>;
  sources: Data[];
  targets: Data[];
  deltas: Data[];
}

/** Does a job for the pair with this number, and gives the delta or the target. */
export type Step = (index: number) => Data;

function reusingStep(method: Contestant["method"], job: Job, inputs: Inputs): Step {
  const { sources, targets, deltas } = inputs as Record<"sources" | "targets" | "deltas", Uint8Array[]>;
  const into = new Uint8Array(targets.reduce((most, { length }) => Math.max(most, length), 0));
  if (method === "copy") {
    return (index) => {
      into.set(targets[index]);
      return into.subarray(0, targets[index].length);
    };
  }
  if (job === "applyInto") return (index) => applyDelta(sources[index], deltas[index], { into });
  const prepared = sources.map((source) => prepareSource(source));
  return job === "createPrepared"
    ? (index) => prepared[index].createDelta(targets[index])
    : (index) => prepared[index].applyDelta(deltas[index], { into, verifyChecksum: false });
}

export function stepOf(method: Contestant["method"], job: Job, inputs: Inputs): Step {
  const { codec, sources, targets, deltas } = inputs;
  if (job === "create") return (index) => codec.create(sources[index], targets[index], index);
  if (job === "apply" || job === "applyFresh") return (index) => codec.apply(sources[index], deltas[index]);
  return reusingStep(method, job, inputs);
}
