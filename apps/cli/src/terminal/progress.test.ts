import { afterEach, expect, test, vi } from "vitest";
import { withProgress } from "./progress";

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** What work of `ms` milliseconds, a quarter done at its end, writes to standard error. */
async function drawn(ms, isTTY, flags = {}) {
  const written = [];
  vi.useFakeTimers();
  vi.stubGlobal("process", { env: {}, stderr: { isTTY, write: (text) => written.push(text) } });
  await withProgress("applying", flags, (onProgress) => {
    vi.setSystemTime(Date.now() + ms);
    onProgress({ done: 5e7, total: 2e8 });
  });
  return written;
}

test("slow work on a terminal shows rate and time left, and the bar is erased", async () => {
  expect(await drawn(1000, true)).toEqual([
    "\x1b[Kapplying [######------------------] 25%, 50 MB/s, 3s left\r",
    "\x1b[K",
  ]);
});

test("quick work, a pipe and -q show nothing", async () => {
  expect([
    await drawn(400, true),
    await drawn(1000, false),
    await drawn(1000, true, { quiet: true }),
  ]).toEqual([[], [], []]);
});
