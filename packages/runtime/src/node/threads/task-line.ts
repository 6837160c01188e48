import type { Job } from "../../jobs/job";
import type { Task, ThreadPool, Ticket } from "./thread-pool";

/**
 * Tasks differ much in how long they take, so the threads run ahead of the one whose output is due. For each thread,
 * the waiting output may grow to about this size.
 */
const LOOKAHEAD_BYTES = 50331648;

interface Place {
  /** The most bytes that the task puts out. */
  bytes: number;
  /** Whether it needs what the task before it has left in its thread's memory. */
  followsOn?: boolean;
  /** How long it takes beside the other tasks of the line, in any unit. */
  work?: number;
  /** Frees what the task's inputs hold. */
  release?: () => void;
}

/** Runs tasks at the same time, and puts out their output in order. */
export class TaskLine {
  readonly #pool: ThreadPool;
  readonly #threads: number;
  readonly #waiting: (Place & { ticket: Ticket })[] = [];
  #last: Ticket | undefined;

  constructor(pool: ThreadPool, threads: number) {
    this.#pool = pool;
    this.#threads = threads;
  }

  /** Waits for the pool's threads to start. Gives no line if none has, and then the caller does the work. */
  static *open(pool: ThreadPool): Job<TaskLine | undefined> {
    const threads = yield* pool.size();
    return threads > 0 ? new TaskLine(pool, threads) : undefined;
  }

  /** Adds a task. Then puts out the earlier ones that are done, and as many more as it takes to make room. */
  *add(task: Task, place: Place): Job {
    this.#last = this.#pool.add(task, place.followsOn ? this.#last : undefined);
    this.#waiting.push({ ...place, ticket: this.#last });
    while (this.#waiting[0]?.ticket.isDone || this.#isFull()) yield* this.#takeFirst();
  }

  /** Puts out the first tasks as far as they are done, and never waits. */
  *takeDone(): Job {
    while (this.#waiting[0]?.ticket.isDone) yield* this.#takeFirst();
  }

  /**
   * Puts out the rest. Now the longest tasks start first, so that the threads end at about the same time. Any sooner,
   * a thread might take an earlier task between the last one and one that is yet to follow on from it.
   */
  *finish(): Job {
    for (const { ticket, work = 0 } of this.#waiting) ticket.priority = work;
    while (this.#waiting.length > 0) yield* this.#takeFirst();
  }

  /** Frees what is left if the work has stopped early. */
  close(): void {
    for (const { release } of this.#waiting.splice(0)) release?.();
  }

  #isFull(): boolean {
    const bytes = this.#waiting.reduce((sum, place) => sum + place.bytes, 0);
    return this.#waiting.length > this.#threads && bytes > this.#threads * LOOKAHEAD_BYTES;
  }

  *#takeFirst(): Job {
    yield* this.#pool.outputOf(this.#waiting[0].ticket);
    this.#waiting.shift()?.release?.();
  }
}
