import { expect, test } from "vitest";
import { runJob } from "../../jobs/run-job";
import { TaskLine } from "./task-line";
import { ThreadPool } from "./thread-pool";

/** Each task counts how many have started before it, waits at a gate if it is told to, and puts out its count. */
const SCRIPT = `
const { parentPort } = require("node:worker_threads");
parentPort.on("message", ({ request: { shared, gate } }) => {
  const turn = Atomics.add(shared, 0, 1);
  if (gate) Atomics.wait(shared, gate, 0);
  parentPort.postMessage({ kind: "step", step: Uint8Array.of(turn) });
  parentPort.postMessage({ kind: "idle" });
});
parentPort.postMessage({ kind: "idle" });`;

/** Runs a job while both threads are held. Only one is let go, so the tasks start one by one. Returns their turns. */
async function turnsOf(job) {
  const pool = new ThreadPool(SCRIPT, 0, { threads: 2 });
  const shared = new Int32Array(new SharedArrayBuffer(12));
  const task = (gate) => ({ name: "", request: { shared, gate }, inputs: [] });
  const turns = [];
  function* run() {
    pool.start(2);
    expect(yield* pool.size()).toBe(2);
    pool.add(task(1));
    pool.add(task(2));
    while (Atomics.load(shared, 0) < 2) yield;
    setImmediate(() => Atomics.store(shared, 1, 1) && Atomics.notify(shared, 1));
    yield* job(() => new TaskLine(pool, 2), task(0));
  }
  await pool.during(() => runJob(run(), ([turn]) => void turns.push(turn - 2), {}, { done: 0, total: 0 }));
  return turns;
}

test("the longest of the last tasks start first, and one that follows on starts straight after its own", async () => {
  const turns = await turnsOf(function* (newLine, task) {
    const line = newLine();
    for (const place of [{ work: 5 }, { work: 9 }, { work: 1, followsOn: true }, { work: 7 }])
      yield* line.add(task, { bytes: 1, ...place });
    yield* line.finish();
  });
  expect(turns).toEqual([3, 0, 1, 2]);
});

test("a line that finishes leaves the order of another, whose last task may yet be followed", async () => {
  const turns = await turnsOf(function* (newLine, task) {
    const [open, finished] = [newLine(), newLine()];
    for (const work of [1, 9]) yield* open.add(task, { bytes: 1, work });
    yield* finished.add(task, { bytes: 1 });
    yield* finished.finish();
    yield* open.finish();
  });
  expect(turns).toEqual([2, 0, 1]);
});

test("a pool grows when later work has more tasks", async () => {
  const pool = new ThreadPool(SCRIPT, 0, { threads: 3 });
  const sizes = [];
  function* run() {
    for (const tasks of [1, 2, 9, 2]) {
      pool.start(tasks);
      sizes.push(yield* pool.size());
    }
  }
  await pool.during(() => runJob(run(), () => {}, {}, { done: 0, total: 0 }));
  expect(sizes).toEqual([0, 2, 3, 3]);
});
