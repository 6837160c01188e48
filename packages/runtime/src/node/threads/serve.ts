// The side of a pool that runs within each thread.
import { type MessagePort, parentPort } from "node:worker_threads";
import type { Input } from "../../jobs/input";
import { isOutput, type Job, PIECE_BYTES } from "../../jobs/job";
import { type JobOrder, type Report, reportOf } from "./messages";

/** The jobs that a thread can run, by name. Each gets a copy of a request, and reads inputs that stay with the pool. */
export type ThreadJobs = Record<string, (request: never, inputs: Input[]) => Job>;

/** Runs jobs as the pool orders them, until it ends the thread. */
export async function serve(jobs: ThreadJobs): Promise<void> {
  const port = parentPort as MessagePort;
  const report = (message: Report, ...moved: ArrayBuffer[]): void => port.postMessage(message, moved);
  const answer = <Answer>(): Promise<Answer> => new Promise((resolve) => port.once("message", resolve));
  // One buffer goes back and forth, since a new one for each piece would be slow to touch.
  let buffer = new ArrayBuffer(PIECE_BYTES);

  const remoteInput = (size: number, input: number): Input => ({
    size,
    async read(position, total, into, offset) {
      for (let done = 0; done < total; done += PIECE_BYTES) {
        const length = Math.min(PIECE_BYTES, total - done);
        report({ kind: "read", input, position: position + done, length, buffer }, buffer);
        buffer = await answer();
        into.set(new Uint8Array(buffer, 0, length), offset + done);
      }
    },
  });

  async function run({ name, request, sizes }: JobOrder): Promise<void> {
    let unreported = 0;
    for (const step of jobs[name](request as never, sizes.map(remoteInput))) {
      if (isOutput(step)) {
        const copy = new Uint8Array(step);
        report({ kind: "step", step: copy }, copy.buffer);
      } else if (typeof step === "number") unreported += step;
      else if (step) await step;
      // Each message wakes the pool's thread, which may have to take this one's core.
      if (unreported < PIECE_BYTES) continue;
      report({ kind: "step", step: unreported });
      unreported = 0;
    }
    if (unreported > 0) report({ kind: "step", step: unreported });
  }

  try {
    for (;;) {
      report({ kind: "idle" });
      await run(await answer());
    }
  } catch (error) {
    report(reportOf(error));
  }
}
