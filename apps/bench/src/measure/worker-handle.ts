import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import type { Backend } from "../results";
import { HEAP_SETTINGS, type Heap } from "./heap";
import type { Calls } from "./worker";

/** The parent's end of a worker. */
export class WorkerHandle {
  readonly #child: ChildProcess;

  /** Without `heap`, the allocator is left as users have it. */
  constructor(backend?: Backend, heap?: Heap) {
    this.#child = fork(join(__dirname, "worker.cjs"), [backend ?? "peer"], {
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      env: { ...process.env, ...(heap && HEAP_SETTINGS[heap]) },
    });
  }

  call<Name extends keyof Calls>(name: Name, ...args: Parameters<Calls[Name]>): ReturnType<Calls[Name]> {
    return new Promise<unknown>((resolve, reject) => {
      const died = (): void =>
        reject(Object.assign(new Error("its process died, most likely out of memory"), { code: "DIED" }));
      this.#child.once("exit", died);
      this.#child.once("message", ({ value, error }: { value: unknown; error?: Error }) => {
        this.#child.off("exit", died);
        if (error) reject(Object.assign(new Error(), error));
        else resolve(value);
      });
      this.#child.send([name, ...args], (error) => error && died());
    }) as ReturnType<Calls[Name]>;
  }

  close(): void {
    this.#child.kill();
  }
}
