import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { HEAP_SETTINGS } from "./heap";

const DONE = "done\n";

/** A running `fossil sql`, which is given statements as they are needed. */
export class FossilShell {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #ended: Promise<never>;

  constructor(folder: string) {
    const env = { ...process.env, ...HEAP_SETTINGS.reused, FOSSIL_HOME: folder };
    const child = spawn("fossil", ["sql", "--no-repository", "-bail"], { cwd: folder, env });
    let complaint = "";
    child.stdout.setEncoding("utf8");
    child.stderr.on("data", (text) => {
      complaint += text;
    });
    this.#child = child;
    this.#ended = new Promise((_, reject) => {
      child.on("error", reject).on("close", () => reject(new Error(complaint || "its process died")));
      child.stdin.on("error", reject);
    });
    // The shell may end while no call is waiting for it, which must not be an unhandled rejection.
    this.#ended.catch(() => {});
  }

  /** Runs statements, and gives what they print and how long they took. */
  async run(statements: string): Promise<{ output: string; ms: number }> {
    const { stdin, stdout } = this.#child;
    let output = "";
    const start = performance.now();
    const answered = new Promise<void>((resolve) => {
      stdout.on("data", (text) => {
        output += text.replaceAll("\r", "");
        if (output.endsWith(DONE)) resolve();
      });
    });
    stdin.write(`${statements}\n.print ${DONE}`);
    await Promise.race([answered, this.#ended]);
    stdout.removeAllListeners("data");
    return { output, ms: performance.now() - start };
  }

  close(): void {
    this.#child.kill();
  }
}
