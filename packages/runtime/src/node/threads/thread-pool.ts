// Runs jobs on worker threads for one call. The calling thread does all reading and writing, and stays responsive.
import type { Worker } from "node:worker_threads";
import type { Input } from "../../jobs/input";
import type { Job } from "../../jobs/job";
import type { JobOptions } from "../../jobs/run-job";
import { errorOf, type JobOrder, type ReadReport, type Report } from "./messages";
import { type ThreadOptions, threadCount } from "./thread-count";

/** A job for a thread. `name` is one of those that the thread's script serves. */
export interface Task {
  name: string;
  request: unknown;
  inputs: readonly Input[];
}

/** A task that has been handed in. */
export interface Ticket extends Task {
  /** The task that must have run on the same thread before, because this one needs what that left in memory. */
  after: Ticket | undefined;
  thread?: Thread;
  /** Of the tasks that can start, the first with the highest priority does. */
  priority: number;
  /** What it has put out, and nobody has taken yet. */
  steps: (Uint8Array | number)[];
  isDone: boolean;
}

interface Thread {
  worker: Worker;
  hasStarted: boolean;
  ticket?: Ticket;
}

/** Threads that start on demand. Any failure in one of them fails all that wait for the pool. */
export class ThreadPool {
  readonly #script: string;
  readonly #options: ThreadOptions & JobOptions;
  readonly #bytesPerThread: number;
  readonly #threads = new Set<Thread>();
  readonly #queue: Ticket[] = [];
  readonly #endings: Promise<unknown>[] = [];
  readonly #abort = (): void => this.#fail(this.#options.signal?.reason);
  /** The most threads to start. It is worked out when the first ones are wanted. */
  #limit: number | undefined;
  #attempts = 0;
  #failure: { error: unknown } | undefined;
  #wake: (() => void) | undefined;

  /** `script` is the text of a program that calls `serve`. As text, it comes through any bundler or archive. */
  constructor(script: string, bytesPerThread: number, options: ThreadOptions & JobOptions) {
    this.#script = script;
    this.#bytesPerThread = bytesPerThread;
    this.#options = options;
  }

  /** Begins to start threads, up to as many as there will be `tasks`. A single one would gain nothing. */
  start(tasks: number): void {
    const { signal } = this.#options;
    if (signal?.aborted || this.#failure) return;
    signal?.addEventListener("abort", this.#abort);
    try {
      this.#limit ??= threadCount(this.#options, this.#bytesPerThread);
      for (const count = Math.min(this.#limit, tasks); count > 1 && this.#attempts < count; this.#attempts++)
        this.#addThread();
    } catch {
      // This runtime has no threads, or may start no more. The work is done with those that there are, or without.
      this.#limit = 0;
    }
  }

  /** Waits until each thread has started or failed to, and returns how many run. */
  *size(): Job<number> {
    yield* this.#until(() => [...this.#threads].every(({ hasStarted }) => hasStarted));
    return this.#threads.size;
  }

  /** Tasks start as threads become free: by their priority, and then in the order in which they are added. */
  add(task: Task, after?: Ticket): Ticket {
    const ticket = { ...task, after, priority: 0, steps: [], isDone: false };
    this.#queue.push(ticket);
    for (const thread of this.#threads) this.#employ(thread);
    return ticket;
  }

  /** Puts out what a task does, until it is done. */
  *outputOf(ticket: Ticket): Job {
    while (!ticket.isDone || ticket.steps.length > 0) {
      yield* this.#until(() => ticket.isDone || ticket.steps.length > 0);
      yield ticket.steps.shift();
    }
  }

  /** Runs `act`, and ends the threads however that ends. */
  async during<Result>(act: () => Promise<Result>): Promise<Result> {
    try {
      return await act();
    } finally {
      if (this.#limit !== undefined) this.#options.signal?.removeEventListener("abort", this.#abort);
      this.#endThreads();
      await Promise.all(this.#endings);
    }
  }

  #addThread(): void {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    // The flags and the preloaded modules of the program are not meant for this script.
    const worker = new Worker(this.#script, { eval: true, execArgv: [], env: {} });
    const thread: Thread = { worker, hasStarted: false };
    const lose = (error: unknown): void => {
      if (this.#threads.has(thread) && thread.hasStarted) this.#fail(error);
      this.#threads.delete(thread);
      this.#wake?.();
    };
    this.#threads.add(thread);
    worker.on("error", lose);
    worker.on("exit", (code) => lose(new Error(`A thread ended with the code ${code}.`)));
    worker.on("message", (report) => this.#threads.has(thread) && this.#take(thread, report));
  }

  #take(thread: Thread, report: Report): void {
    if (report.kind === "read") return void this.#read(thread, report).catch((error) => this.#fail(error));
    if (report.kind === "error") this.#fail(errorOf(report));
    else if (report.kind === "step") thread.ticket?.steps.push(report.step);
    else {
      if (thread.ticket) thread.ticket.isDone = true;
      thread.ticket = undefined;
      thread.hasStarted = true;
      this.#employ(thread);
    }
    this.#wake?.();
  }

  async #read({ worker, ticket }: Thread, { input, position, length, buffer }: ReadReport): Promise<void> {
    const waiting = ticket?.inputs[input].read(position, length, new Uint8Array(buffer), 0);
    if (waiting) await waiting;
    worker.postMessage(buffer, [buffer]);
  }

  #employ(thread: Thread): void {
    if (thread.ticket || !thread.hasStarted) return;
    this.#queue.sort((left, right) => right.priority - left.priority);
    const ticket =
      this.#queue.find(({ after }) => after?.thread === thread) ?? this.#queue.find(({ after }) => !after);
    if (!ticket) return;
    this.#queue.splice(this.#queue.indexOf(ticket), 1);
    // A long row of tasks that follow each other must not keep all of its inputs alive.
    Object.assign(ticket, { thread, after: undefined });
    thread.ticket = ticket;
    const { name, request, inputs } = ticket;
    thread.worker.postMessage({ name, request, sizes: inputs.map(({ size }) => size) } satisfies JobOrder);
  }

  *#until(isReady: () => boolean): Job {
    while (!this.#failure && !isReady())
      yield new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    if (this.#failure) throw this.#failure.error;
  }

  #fail(error: unknown): void {
    this.#failure ??= { error };
    this.#endThreads();
    this.#wake?.();
  }

  #endThreads(): void {
    for (const { worker } of this.#threads) this.#endings.push(worker.terminate());
    this.#threads.clear();
  }
}
