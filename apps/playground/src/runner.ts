import type { Reply, Request } from "./messages";

/** Runs requests in a worker. A new request ends one that is still running, however long that would take. */
export class Runner {
  readonly #onReply: (reply: Reply) => void;
  #worker: Worker | undefined;
  #isBusy = false;

  constructor(onReply: (reply: Reply) => void) {
    this.#onReply = onReply;
  }

  run(request: Request): void {
    if (this.#isBusy) this.#worker?.terminate();
    if (this.#isBusy || !this.#worker) this.#worker = this.#start();
    this.#isBusy = true;
    this.#worker.postMessage(request);
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.#worker) return;
      this.#isBusy = data.type !== "done";
      this.#onReply(data);
    };
    worker.onerror = () => {
      this.#onReply({
        type: "outcome",
        outcome: { status: "The worker failed. Reload the page to try again.", preview: "", report: "" },
      });
      this.#onReply({ type: "done" });
    };
    return worker;
  }
}
