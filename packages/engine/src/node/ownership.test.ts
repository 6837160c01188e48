// Who owns the buffers, streams and descriptors that a job is given or gives away.
import { execFileSync, spawnSync } from "node:child_process";
import {
  closeSync,
  constants,
  createReadStream,
  openAsBlob,
  openSync,
  readdirSync,
  symlinkSync,
} from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { collect, expectBytes, join, noise, utf8 } from "../../../../tests/tools/bytes";
import { folderWith } from "../../../../tests/tools/folder";
import { hasDevices, hasLinks, hasNamedPipes } from "../../../../tests/tools/system";
import { applyDeltaStream, createDelta, createDeltaStream } from "../index";
import { applyDeltaFile, createDeltaFile } from "./index";

const source = noise(2 ** 20);
const target = join(source, noise(2 ** 21, 2));
const delta = createDelta(source, target);
const CHANGED = { code: "INPUT_CHANGED" };

test("an output function may keep its chunks, or overwrite them", async () => {
  for (const [act, second, expected] of [
    [applyDeltaFile, delta, target],
    [createDeltaFile, target, delta],
  ]) {
    const chunks = [];
    await act(source, second, (chunk) => chunks.push(chunk));
    expectBytes(Buffer.concat(chunks), expected);
    await act(source, second, (chunk) => chunk.fill(0));
    expectBytes(createDelta(source, target), delta);
  }
});

describe.each([
  ["shrinks", (buffer) => buffer.resize(9)],
  ["grows", (buffer) => buffer.resize(buffer.byteLength + 1)],
  ["is transferred", (buffer) => structuredClone(buffer, { transfer: [buffer] })],
])("an input that %s", (_, change) => {
  function resizable(bytes) {
    const copy = new Uint8Array(new ArrayBuffer(bytes.length, { maxByteLength: 2 ** 23 }));
    copy.set(bytes);
    return copy;
  }

  test.each([
    ["createDeltaStream", (...inputs) => collect(createDeltaStream(...inputs)), target],
    ["applyDeltaStream", (...inputs) => collect(applyDeltaStream(...inputs)), delta],
    ["createDeltaFile", (...inputs) => createDeltaFile(...inputs, () => {}), target],
    ["applyDeltaFile", (...inputs) => applyDeltaFile(...inputs, () => {}), delta],
  ])("fails %s", async (_, start, second) => {
    for (const index of [0, 1]) {
      const inputs = [source, second].map(resizable);
      const work = start(...inputs);
      change(inputs[index].buffer);
      await expect(work).rejects.toMatchObject(CHANGED);
    }
  });

  test("fails a stream whose chunk it is", async () => {
    const chunk = resizable(delta);
    const reader = applyDeltaStream(source, new ReadableStream({ start: (queue) => queue.enqueue(chunk) }));
    const sink = new WritableStream({
      write: () => void (chunk.length === delta.length && change(chunk.buffer)),
    });
    await expect(reader.pipeTo(sink)).rejects.toMatchObject(CHANGED);
  });
});

test("a Blob whose file is modified fails alike", async () => {
  const folder = folderWith({ target });
  const blob = await openAsBlob(folder.path("target"));
  folder.write("target", "other");
  await expect(collect(createDeltaStream(source, blob))).rejects.toMatchObject(CHANGED);
});

test.skipIf(!hasDevices || !hasLinks)(
  "a descriptor is written to, by any of its names, and its file is not replaced",
  async () => {
    const folder = folderWith({ log: "log:" });
    const descriptor = openSync(folder.path("log"), "a");
    symlinkSync(`/dev/fd/${descriptor}`, folder.path("link"));
    for (const name of [`/dev/fd/${descriptor}`, folder.path("link")])
      await applyDeltaFile(source, createDelta(source, utf8("x")), name, { overwrite: false });
    closeSync(descriptor);
    expect(`${folder.read("log")}`).toBe("log:xx");
  },
);

describe.skipIf(!hasNamedPipes)("a named pipe", () => {
  function withPipe() {
    const folder = folderWith({ target });
    execFileSync("mkfifo", [folder.path("pipe")]);
    return folder.path("pipe");
  }

  test("carries a delta from one job to another", async () => {
    const [pipe, chunks] = [withPipe(), []];
    await Promise.all([
      createDeltaFile(source, target, pipe),
      applyDeltaFile(source, pipe, (chunk) => chunks.push(chunk)),
    ]);
    expectBytes(Buffer.concat(chunks), target);
  });

  test.each([
    ["no other end", false],
    ["an idle other end", true],
  ])("with %s does not outlast an abort", async (_, hasPeer) => {
    const pipe = withPipe();
    const peer = hasPeer && openSync(pipe, constants.O_RDWR);
    const before = readdirSync("/dev/fd").length;
    for (const [input, output] of [
      [pipe, () => {}],
      [delta, pipe],
    ]) {
      const work = applyDeltaFile(source, input, output, { signal: AbortSignal.timeout(50) });
      await expect(work).rejects.toMatchObject({ name: "TimeoutError" });
      await expect.poll(() => readdirSync("/dev/fd").length).toBe(before);
    }
    if (peer) closeSync(peer);
  });

  test("lets the process end after an abort", { tags: ["slow"] }, () => {
    const built = fileURLToPath(new URL("../../dist/node.cjs", import.meta.url));
    const script = `require(${JSON.stringify(built)})
      .applyDeltaFile(process.argv[1], "", () => {}, { signal: AbortSignal.timeout(50) }).catch(() => {})`;
    expect(spawnSync(process.execPath, ["-e", script, withPipe()], { timeout: 60_000 }).status).toBe(0);
  });
});

test("an output function that stalls does not outlast an abort", async () => {
  const work = applyDeltaFile(source, delta, () => new Promise(() => {}), {
    signal: AbortSignal.timeout(20),
  });
  await expect(work).rejects.toMatchObject({ name: "TimeoutError" });
});

test.each([() => ({ done: true }), () => expect.unreachable()])(
  "an iterator may answer next and return at once, or throw from return (%#)",
  async (finish) => {
    const chunks = [delta];
    const iterator = { next: () => ({ done: !chunks.length, value: chunks.pop() }), return: vi.fn(finish) };
    await applyDeltaFile(source, { [Symbol.asyncIterator]: () => iterator }, () => {});
    expect(iterator.return).toHaveBeenCalledOnce();
  },
);

test.each([
  ["a missing source", "missing", {}],
  ["a wrong option", "source", { maxTargetSize: -1 }],
  ["an earlier abort", "source", { signal: AbortSignal.abort() }],
])("%s closes the streams that were not read", async (_, name, options) => {
  const folder = folderWith({ source, delta });
  const cancel = vi.fn();
  const deltas = [createReadStream(folder.path("delta")), new ReadableStream({ cancel })];
  await expect(applyDeltaFile(folder.path(name), deltas, () => {}, options)).rejects.toThrow();
  expect([deltas[0].destroyed, cancel.mock.calls.length]).toEqual([true, 1]);
});

test("hundreds of streams at once share a few WebAssembly memories", async () => {
  const made = vi.spyOn(WebAssembly, "Memory");
  const [before, after] = [noise(200), noise(300)];
  const results = await Promise.all(
    Array.from({ length: 200 }, () => collect(applyDeltaStream(before, createDeltaStream(before, after)))),
  );
  expect(made.mock.calls.length).toBeLessThan(40);
  made.mockRestore();
  for (const result of results) expectBytes(result, after);
});
